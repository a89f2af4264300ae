package dev.nfork.internal.control;

import dev.nfork.internal.report.Json;
import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What the two ends say. The NF greets; the client sends one {@link Request}; the NF sends any
 * data, and then a {@link Reply}. A newer release takes over from an older, so keys may only be
 * added.
 */
public final class Talk {
  static final int VERSION = 1;

  /** Room for a list of a million rules. */
  static final int MAX_REQUEST_BYTES = 64 << 20;

  private Talk() {}

  /**
   * The NF's first word.
   *
   * @param lists the settings for which {@code @FILE} names a file
   * @param ports whether another process could have them too: "shared", "exclusive", or "none"
   * @param cpus those to which its workers are pinned
   * @param standby whether it is one
   */
  public record Greeting(
      int version,
      long pid,
      String nf,
      List<String> lists,
      String ports,
      List<Integer> cpus,
      boolean standby) {}

  /** Absent keys are null. */
  public record Request(
      String command,
      @Nullable String name,
      @Nullable List<String> where,
      @Nullable Map<String, String> settings,
      @Nullable Map<String, String> files,
      @Nullable Long count,
      @Nullable Long millis) {

    public static Request of(String command) {
      return of(command, null, null);
    }

    public static Request of(String command, @Nullable String name, @Nullable List<String> where) {
      return new Request(command, name, where, null, null, null, null);
    }

    public static Request timed(String command, @Nullable String name, long count, Duration time) {
      return new Request(command, name, null, null, null, count, time.toMillis());
    }

    List<String> conditions() {
      return Objects.requireNonNullElse(where, List.of());
    }

    long countOr(long otherwise) {
      return Objects.requireNonNullElse(count, otherwise);
    }

    Duration time() {
      return Duration.ofMillis(
          Math.clamp(Objects.requireNonNullElse(millis, 0L), 1, Duration.ofDays(1).toMillis()));
    }
  }

  /**
   * The NF's last word.
   *
   * @param code 0, or the client's exit code, for which the text is the reason
   */
  public record Reply(int code, String text, Map<String, Object> json) {
    static final int FAILED = 1;
    static final int REFUSED = 2;

    public static Reply of(String text, Object... keysAndValues) {
      return new Reply(0, text, Json.object(keysAndValues));
    }

    public static Reply of(Throwable failure) {
      boolean isKnown =
          failure instanceof UsageException || failure instanceof UncheckedIOException;
      return new Reply(
          failure instanceof UsageException ? REFUSED : FAILED,
          String.valueOf(isKnown ? failure.getMessage() : failure),
          Map.of());
    }

    Reply orThrow() {
      if (code == REFUSED) {
        throw new UsageException(text);
      } else if (code != 0) {
        throw new UncheckedIOException(text, new IOException(text));
      }
      return this;
    }
  }
}

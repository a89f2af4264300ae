package dev.nfork.internal.launcher;

import dev.nfork.internal.capture.CaptureWriter;
import dev.nfork.internal.console.OutputFiles;
import dev.nfork.internal.control.Client;
import dev.nfork.internal.control.Link;
import dev.nfork.internal.control.Talk.Reply;
import dev.nfork.internal.control.Talk.Request;
import dev.nfork.internal.options.NfOptions;
import dev.nfork.internal.report.Json;
import dev.nfork.internal.report.ProfileHtml;
import dev.nfork.internal.report.ProfileJson;
import dev.nfork.internal.report.Terminal;
import dev.nfork.internal.text.UsageException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** The commands of {@code ctl} that watch the traffic for a while. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
abstract class CtlWatching implements Runnable {
  private static final int MAX_SECONDS = 86_400;

  @ParentCommand CtlCommand ctl;

  @Option(
      names = "--seconds",
      paramLabel = "S",
      description = "How long at most (default: ${DEFAULT-VALUE}).")
  double seconds = 10;

  private volatile boolean isInterrupted;

  final Duration time() {
    if (!(seconds > 0 && seconds <= MAX_SECONDS)) {
      throw new UsageException(
          "--seconds must be more than 0, and at most " + MAX_SECONDS + ", not " + seconds);
    }
    return Duration.ofNanos((long) (seconds * 1e9));
  }

  /** Ctrl-C ends it early, with what has come so far; there is no reply then. */
  final Optional<Reply> receive(Client client, Request request, Consumer<ByteBuffer> data) {
    Runnable interrupt =
        () -> {
          isInterrupted = true;
          client.close();
        };
    try (Signals _ = new Signals(interrupt, /* savesState= */ false)) {
      return Optional.of(client.send(request).receiveAll(data));
    } catch (Link.Broken e) {
      if (!isInterrupted) {
        throw e;
      }
      return Optional.empty();
    }
  }

  @Command(name = "trace", description = "Explain the next packets, as --trace does.")
  static final class Trace extends CtlWatching {
    @Parameters(paramLabel = "N", description = "How many.")
    long count;

    @Override
    public void run() {
      Request request = Request.timed("trace", null, count, time());
      List<String> stories = new ArrayList<>();
      try (Client client = ctl.connect()) {
        var _ =
            receive(
                client,
                request,
                bytes -> {
                  stories.add(StandardCharsets.UTF_8.decode(bytes).toString());
                  stories
                      .getLast()
                      .lines()
                      .map(Terminal::plain)
                      .forEach(ctl.reports().people()::println);
                  ctl.reports().people().flush();
                });
      }
      if (stories.size() < count) {
        ctl.reports().note("%d of %d packets came in that time.".formatted(stories.size(), count));
      }
      ctl.print(Reply.of("", "packets", stories.size(), "traces", stories));
    }
  }

  @Command(name = "capture", description = "Write the frames that reach the NF to a file.")
  static final class Capture extends CtlWatching {
    @Parameters(paramLabel = "FILE", description = "As pcap, or as pcapng by extension.")
    Path file;

    @Option(names = "--packets", paramLabel = "N", description = "End after so many.")
    @Nullable Integer packets;

    @Option(names = "--port", paramLabel = "PORT", description = "Only what arrives there.")
    @Nullable String port;

    private @Nullable CaptureWriter writer;
    private long written;

    @Override
    public void run() {
      long most =
          packets == null
              ? Long.MAX_VALUE
              : NfOptions.inRange("--packets", packets, 1, Integer.MAX_VALUE);
      Request request = Request.timed("capture", port, most, time());
      if (file.equals(OutputFiles.STANDARD_OUTPUT)) {
        throw new UsageException("a capture cannot go to standard output; name a file or a pipe");
      }
      try (Client client = ctl.connect(file)) {
        long lost =
            receive(client, request, this::write)
                .map(
                    reply ->
                        reply.json().get("lost") instanceof Number count ? count.longValue() : 0L)
                .orElse(0L);
        writer().close();
        String text =
            String.format(
                Locale.ROOT,
                "Captured: %,d%s%n",
                written,
                lost == 0 ? "" : String.format(Locale.ROOT, ", and %,d more came too fast", lost));
        ctl.print(Reply.of(text, "packets", written, "lost", lost));
      }
    }

    private void write(ByteBuffer data) {
      long nanos = data.getLong();
      byte[] frame = new byte[data.remaining()];
      data.get(frame);
      writer().write(nanos, frame);
      writer().flush();
      written++;
    }

    /** Made late, so that a refused command replaces no file. */
    private CaptureWriter writer() {
      if (writer == null) {
        writer = CaptureWriter.create(file);
      }
      return writer;
    }
  }

  @Command(name = "profile", description = "Profile the conflicts in the real traffic.")
  static final class Profiling extends CtlWatching {
    @Option(
        names = "--html",
        paramLabel = "FILE",
        description = "Write the report as one HTML page.")
    @Nullable Path html;

    @Override
    public void run() {
      Request request =
          Request.timed(
              "profile", Main.invocation() + " ctl " + quoted(ctl.socket.toString()), 0, time());
      try (Client client = ctl.connect(html)) {
        Reply reply = client.ask(request);
        ctl.print(reply);
        ctl.reports().save(html, () -> ProfileHtml.of(ProfileJson.read(Json.line(reply.json()))));
      }
    }

    /** For a shell. */
    private static String quoted(String word) {
      return word.matches("[\\w./-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
    }
  }
}

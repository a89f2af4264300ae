package dev.nfork.internal.effects;

import dev.nfork.internal.port.Arrival;
import java.util.HexFormat;
import java.util.Map;

/** Something that a worker tells the outside world. */
public sealed interface Message {
  /** A line for the log. */
  record Log(long timeNanos, String text) implements Message {}

  /** An alert. Each field is a {@code String}, a {@code Long} or a {@code Double}. */
  record Raised(long timeNanos, String name, Map<String, Object> fields) implements Message {}

  /** A line for a named output. */
  record Line(String output, String text) implements Message {}

  /** Bytes for a named output, which nobody changes. */
  @SuppressWarnings("ArrayRecordComponent") // Messages are compared by their text.
  record Data(String output, byte[] bytes) implements Message {
    @Override
    public String toString() {
      return "Data[output=" + output + ", bytes=" + HexFormat.of().formatHex(bytes) + "]";
    }
  }

  /** What a handler threw, the first time that it did so from one place. */
  record Failure(Throwable error) implements Message {}

  /** What {@code --trace} shows of one packet. */
  record Traced(String text) implements Message {}

  /** A dropped packet, for {@code --drops}. Its port is -1 if a handler made it. */
  record Dropped(long timeNanos, Arrival packet, String reason) implements Message {}
}

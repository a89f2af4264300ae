package dev.nfork.internal.effects;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import dev.nfork.internal.report.Terminal;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.Map;

/** Messages as lines of text. Log lines and alerts are JSON, so packet text cannot forge a line. */
public final class MessageFormat {
  private static final int MAX_FRAMES = 12;
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

  private MessageFormat() {}

  public static String of(Message message) {
    return switch (message) {
      case Message.Log log -> json(log.timeNanos(), "log", log.text(), Map.of());
      case Message.Raised alert -> json(alert.timeNanos(), "alert", alert.name(), alert.fields());
      case Message.Line line -> line.text();
      case Message.Data data -> data.toString();
      case Message.Traced traced -> traced.text();
      case Message.Dropped dropped -> Terminal.plain(dropped.reason());
      case Message.Failure failure -> trace(failure.error());
    };
  }

  private static String json(long timeNanos, String kind, String text, Map<String, Object> fields) {
    StringWriter line = new StringWriter();
    try (JsonGenerator json = JSON.createGenerator(line)) {
      json.writeStartObject();
      json.writeStringField("time", Instant.ofEpochSecond(0, timeNanos).toString());
      json.writeStringField(kind, text);
      if (!fields.isEmpty()) {
        json.writeObjectFieldStart("fields");
        for (Map.Entry<String, Object> field : fields.entrySet()) {
          json.writeObjectField(field.getKey(), field.getValue());
        }
        json.writeEndObject();
      }
      json.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return line.toString();
  }

  /** The frames down to the user's handler; the worker's own would only be noise. */
  private static String trace(Throwable error) {
    StringBuilder text =
        new StringBuilder("nfork: handler-error, shown once per place: ")
            .append(Terminal.plain(error.toString()));
    StackTraceElement[] frames = error.getStackTrace();
    for (int i = 0; i < Math.min(frames.length, MAX_FRAMES); i++) {
      if (frames[i].getClassName().contains("_NFork")) {
        break;
      }
      text.append("\n\tat ").append(frames[i]);
    }
    return text.toString();
  }
}

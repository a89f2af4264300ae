package dev.nfork.internal.effects;

import dev.nfork.internal.settings.Secrets;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Takes the values of secret settings out of messages, except binary ones, which it would break.
 */
public record Redactor(Secrets secrets, MessageSink sink) implements MessageSink {
  @Override
  public boolean offer(Message message) {
    return sink.offer(
        switch (message) {
          case Message.Log log -> new Message.Log(log.timeNanos(), secrets.hide(log.text()));
          case Message.Line line -> new Message.Line(line.output(), secrets.hide(line.text()));
          case Message.Raised alert ->
              new Message.Raised(
                  alert.timeNanos(), secrets.hide(alert.name()), hideIn(alert.fields()));
          case Message.Failure failure -> new Message.Failure(secrets.hide(failure.error()));
          case Message.Data _, Message.Traced _, Message.Dropped _ -> message;
        });
  }

  private Map<String, Object> hideIn(Map<String, Object> fields) {
    Map<String, Object> hidden = new LinkedHashMap<>();
    fields.forEach(
        (name, value) ->
            hidden.put(name, value instanceof String text ? secrets.hide(text) : value));
    return hidden;
  }

  @Override
  public boolean keepsDrops() {
    return sink.keepsDrops();
  }
}

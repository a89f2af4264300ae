package dev.nfork.internal.starter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.util.Map;

/** The texts of the files that a project gets. */
final class Templates {
  private Templates() {}

  /** A template, with a value in place of each {@code {{key}}}. */
  static byte[] fill(String template, Map<String, String> values) throws IOException {
    try (InputStream in =
        requireNonNull(Templates.class.getResourceAsStream(template + ".template"), template)) {
      String text = new String(in.readAllBytes(), UTF_8);
      for (Map.Entry<String, String> value : values.entrySet()) {
        text = text.replace("{{" + value.getKey() + "}}", value.getValue());
      }
      return text.getBytes(UTF_8);
    }
  }
}

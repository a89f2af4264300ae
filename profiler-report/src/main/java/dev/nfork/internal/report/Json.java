package dev.nfork.internal.report;

import com.fasterxml.jackson.jr.ob.JSON;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.LinkedHashMap;
import java.util.Map;

/** Maps, lists and records as JSON. A record's components are its keys. */
public final class Json {
  static final JSON JR =
      JSON.builder()
          .enable(JSON.Feature.WRITE_RECORD_FIELDS_IN_DECLARATION_ORDER)
          .disable(JSON.Feature.USE_IS_GETTERS)
          .build();

  private Json() {}

  /** An object of these keys and values, in this order. */
  public static Map<String, Object> object(Object... keysAndValues) {
    Map<String, Object> object = new LinkedHashMap<>();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      object.put((String) keysAndValues[i], keysAndValues[i + 1]);
    }
    return object;
  }

  /** Indented, with a line end, and flushed. */
  public static void write(Object value, Writer out) throws IOException {
    out.write(JR.with(JSON.Feature.PRETTY_PRINT_OUTPUT).asString(value) + "\n");
    out.flush();
  }

  /** On one line. */
  public static String line(Object value) {
    try {
      return JR.asString(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

package dev.nfork.internal.report;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.jr.ob.JSON;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Maps, lists and records as JSON. A record's components are its keys. */
public final class Json {
  static final JSON JR =
      JSON.builder()
          .enable(JSON.Feature.WRITE_RECORD_FIELDS_IN_DECLARATION_ORDER)
          .disable(JSON.Feature.USE_IS_GETTERS)
          .build();

  /** For what another NFork reads, in which any text must come through whole. */
  private static final JSON EXACT =
      JSON.builder(
              JsonFactory.builder()
                  .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxStringLength(Integer.MAX_VALUE).build())
                  .build())
          .enable(
              JSON.Feature.WRITE_RECORD_FIELDS_IN_DECLARATION_ORDER,
              JSON.Feature.WRITE_NULL_PROPERTIES)
          .disable(JSON.Feature.USE_IS_GETTERS)
          .build();

  private Json() {}

  /** On one line, with every other character escaped. */
  public static String ascii(@Nullable Object value) {
    try {
      return EXACT.asString(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Reads a record. Keys that it does not have are ignored.
   *
   * @throws IllegalArgumentException if the text is anything else
   */
  public static <T> T read(Class<T> type, byte[] text) {
    try {
      return Objects.requireNonNull(EXACT.beanFrom(type, text));
    } catch (IOException | RuntimeException e) {
      throw new IllegalArgumentException("it is not the JSON that was expected", e);
    }
  }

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

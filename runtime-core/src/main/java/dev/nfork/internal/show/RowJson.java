package dev.nfork.internal.show;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes rows as they come, one to a line, since there may be more than fit in memory. */
public final class RowJson implements Listing.Output, AutoCloseable {
  private static final int FORMAT_VERSION = 1;
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

  private final JsonGenerator json;

  public RowJson(String nf, Writer out) throws IOException {
    json =
        JSON.createGenerator(out)
            .disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET)
            .disable(JsonGenerator.Feature.AUTO_CLOSE_JSON_CONTENT);
    json.writeStartObject();
    json.writeNumberField("version", FORMAT_VERSION);
    json.writeStringField("nf", nf);
    json.writeArrayFieldStart("rows");
  }

  @Override
  public void row(
      String table,
      Map<String, @Nullable Object> key,
      @Nullable Object value,
      @Nullable Long leftNanos) {
    try {
      json.writeStartObject();
      json.writeStringField("table", table);
      field("key", key);
      field("value", value);
      field(
          "expiresIn", leftNanos == null ? null : (Object) (Math.ceilDiv(leftNanos, 1_000) / 1e6));
      json.writeEndObject();
      json.writeRaw('\n');
    } catch (IOException e) {
      throw new UncheckedIOException("cannot write the rows: " + e.getMessage(), e);
    }
  }

  private void field(String name, @Nullable Object value) throws IOException {
    json.writeFieldName(name);
    write(value);
  }

  private void write(@Nullable Object value) throws IOException {
    switch (value) {
      // A character for each byte.
      case byte[] bytes -> json.writeString(new String(bytes, StandardCharsets.ISO_8859_1));
      case long[] numbers -> json.writeArray(numbers, 0, numbers.length);
      case Map<?, ?> fields -> {
        json.writeStartObject();
        for (Map.Entry<?, ?> field : fields.entrySet()) {
          field(String.valueOf(field.getKey()), field.getValue());
        }
        json.writeEndObject();
      }
      case List<?> items -> {
        json.writeStartArray();
        for (Object item : items) {
          write(item);
        }
        json.writeEndArray();
      }
      case null, default -> json.writeObject(value);
    }
  }

  /** Without this, what has been written is no JSON, and so cannot be taken for all the rows. */
  public void finish() throws IOException {
    json.writeEndArray();
    json.writeEndObject();
    json.writeRaw('\n');
  }

  @Override
  public void close() throws IOException {
    json.close();
  }
}

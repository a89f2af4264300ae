package dev.nfork.internal.show;

import dev.nfork.internal.report.Terminal;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** A row as one line for a terminal, on which nothing from a packet can act. */
public final class RowText {
  private static final int MAX_CHARS = 64;
  private static final int MAX_ELEMENTS = 8;

  private RowText() {}

  public static String of(
      String table,
      Map<String, @Nullable Object> key,
      @Nullable Object value,
      @Nullable Long leftNanos) {
    StringBuilder line = new StringBuilder(table);
    key.forEach((name, part) -> line.append(' ').append(name).append('=').append(KeyText.of(part)));
    if (!(value instanceof Map<?, ?> fields)) {
      add(value, line.append(" -> "));
    } else if (!fields.isEmpty()) {
      addFields(fields, line.append(" -> "));
    }
    if (leftNanos != null) {
      long tenths = Math.ceilDiv(leftNanos, 100_000_000);
      line.append(" (expires in ")
          .append(tenths / 10)
          .append('.')
          .append(tenths % 10)
          .append(" s)");
    }
    return Terminal.plain(line.toString());
  }

  private static void addFields(Map<?, ?> fields, StringBuilder line) {
    String gap = "";
    for (Map.Entry<?, ?> field : fields.entrySet()) {
      add(field.getValue(), line.append(gap).append(field.getKey()).append('='));
      gap = " ";
    }
  }

  private static void add(@Nullable Object value, StringBuilder line) {
    switch (value) {
      case byte[] bytes -> addQuoted(new String(bytes, StandardCharsets.ISO_8859_1), line);
      case String text when text.length() > MAX_CHARS || !isWord(text) -> addQuoted(text, line);
      case long[] numbers -> addItems(LongStream.of(numbers).boxed().toList(), line);
      case List<?> items -> addItems(items, line);
      case Map<?, ?> fields -> {
        addFields(fields, line.append('{'));
        line.append('}');
      }
      case null, default -> line.append(value);
    }
  }

  static boolean isWord(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) <= '"' || text.charAt(i) > '~') {
        return false;
      }
    }
    return !text.isEmpty();
  }

  private static void addItems(List<?> items, StringBuilder line) {
    line.append('[');
    for (int i = 0; i < Math.min(items.size(), MAX_ELEMENTS); i++) {
      add(items.get(i), line.append(i == 0 ? "" : " "));
    }
    line.append(items.size() > MAX_ELEMENTS ? " ... " + items.size() + " in all]" : "]");
  }

  private static void addQuoted(String text, StringBuilder line) {
    line.append(quoted(text.substring(0, Math.min(text.length(), MAX_CHARS))));
    line.append(text.length() > MAX_CHARS ? "... " + text.length() + " in all" : "");
  }

  static String quoted(String text) {
    StringBuilder line = new StringBuilder("\"");
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      boolean isPlain = c >= ' ' && c <= '~' && c != '"' && c != '\\';
      line.append(
          isPlain ? String.valueOf(c) : (c > 0xFF ? "\\u%04x" : "\\x%02x").formatted((int) c));
    }
    return line.append('"').toString();
  }
}

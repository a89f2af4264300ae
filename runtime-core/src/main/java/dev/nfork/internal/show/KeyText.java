package dev.nfork.internal.show;

import dev.nfork.internal.layout.Bounded;
import dev.nfork.internal.layout.Column;
import dev.nfork.internal.report.Terminal;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A key as people read and write it. Text and bytes are a plain word, or in quotes with escapes;
 * bytes may also be {@code 0x} and hexadecimal. {@code --where} takes whatever is shown.
 */
public final class KeyText {
  private static final int MAX_NAMED_CHARS = 64;
  private static final Pattern HEXADECIMAL = Pattern.compile("0x\\p{XDigit}*");
  private static final Pattern ESCAPE =
      Pattern.compile("\\\\(?:x(\\p{XDigit}{2})|u(\\p{XDigit}{4}))?");

  private KeyText() {}

  /** A short name for the key at an address, whatever its words are. */
  public static String nameOf(List<Column> columns, long address) {
    StringJoiner name = new StringJoiner(" ");
    for (Column column : columns) {
      String text = of(new Cell(column, /* isKey= */ true, 0).value(address));
      name.add(
          column.name()
              + "="
              + (text.length() > MAX_NAMED_CHARS
                  ? text.substring(0, MAX_NAMED_CHARS) + "..."
                  : text));
    }
    return Terminal.plain(name.toString());
  }

  /** One field, in full. */
  static String of(@Nullable Object value) {
    return switch (value) {
      case String text -> isBare(text) ? text : RowText.quoted(text);
      case byte[] bytes -> {
        String text = new String(bytes, StandardCharsets.ISO_8859_1);
        String quoted = RowText.quoted(text);
        String digits = "0x" + HexFormat.of().formatHex(bytes);
        yield isBare(text) && !HEXADECIMAL.matcher(text).matches()
            ? text
            : quoted.length() <= digits.length() ? quoted : digits;
      }
      case null, default -> String.valueOf(value);
    };
  }

  private static boolean isBare(String text) {
    return RowText.isWord(text) && !text.equals("null");
  }

  /**
   * What a {@link Bounded} column holds if it is written so: text, bytes or null.
   *
   * @throws IllegalArgumentException for a bad escape, or half a byte
   */
  static @Nullable Object parse(Column.Type type, String written) {
    if (written.equals("null")) {
      return null;
    }
    boolean isText = type.stored() == Column.Type.TEXT;
    // Bytes are a character each until the end.
    String text =
        isText
            ? written
            : new String(written.getBytes(StandardCharsets.UTF_8), StandardCharsets.ISO_8859_1);
    if (text.length() > 1 && text.startsWith("\"") && text.endsWith("\"")) {
      text = unescaped(text.substring(1, text.length() - 1), isText);
    } else if (!isText && HEXADECIMAL.matcher(text).matches()) {
      if (text.length() % 2 != 0) {
        throw new IllegalArgumentException("'" + text + "' needs two digits for each byte");
      }
      text = new String(HexFormat.of().parseHex(text.substring(2)), StandardCharsets.ISO_8859_1);
    }
    char[] chars = text.toCharArray();
    for (int i = 0; i < chars.length && type.ignoresCase(); i++) {
      chars[i] = chars[i] < 0x80 ? Character.toLowerCase(chars[i]) : chars[i];
    }
    return isText ? new String(chars) : new String(chars).getBytes(StandardCharsets.ISO_8859_1);
  }

  private static String unescaped(String text, boolean isText) {
    return ESCAPE
        .matcher(text)
        .replaceAll(
            escape -> {
              String digits = escape.group(1) == null && isText ? escape.group(2) : escape.group(1);
              if (digits == null) {
                throw new IllegalArgumentException(
                    "in quotes a backslash starts a code such as \\x07; write \\x5c for itself");
              }
              return Matcher.quoteReplacement(Character.toString(HexFormat.fromHexDigits(digits)));
            });
  }
}

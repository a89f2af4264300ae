package dev.nfork.internal.settings;

import dev.nfork.internal.text.SettingType;
import dev.nfork.internal.text.UsageException;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.stream.Collectors;

/** A list that is given as {@code @FILE}: an item per line, and comments after {@code #}. */
public final class ListFile {
  private ListFile() {}

  static boolean isNamedBy(SettingType<?> type, String text) {
    return type.isList() && text.strip().startsWith("@");
  }

  /** The file that a value names. */
  public static Path pathIn(String text) {
    return Path.of(text.strip().substring(1));
  }

  static Value read(Path file, SettingType<?> type) {
    return parse(file.toString(), TextFile.read(file), type);
  }

  /** Takes the file's name only for messages. */
  static Value parse(String file, String content, SettingType<?> type) {
    try {
      return Value.of(
          type, content.lines().map(ListFile::itemsIn).collect(Collectors.joining(",")));
    } catch (IllegalArgumentException _) {
      return Value.of(type, lineByLine(file, content, type));
    }
  }

  /** Takes off the quotes that a spreadsheet adds, or names the first line that is wrong. */
  private static String lineByLine(String file, String content, SettingType<?> type) {
    StringBuilder all = new StringBuilder();
    Iterator<String> lines = content.lines().iterator();
    for (int number = 1; lines.hasNext(); number++) {
      String items = itemsIn(TextFile.withoutQuotes(itemsIn(TextFile.withoutQuotes(lines.next()))));
      try {
        var _ = type.parse(items);
      } catch (IllegalArgumentException e) {
        throw new UsageException(
            file + ", line " + number + ": " + e.getMessage() + TextFile.adviceOnComments(items),
            e);
      }
      all.append(items).append(',');
    }
    return all.toString();
  }

  private static String itemsIn(String line) {
    return TextFile.withoutComment(line).strip();
  }
}

package dev.nfork.internal.settings;

import dev.nfork.internal.text.SettingType;
import dev.nfork.internal.text.UsageException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * One setting in a config file. A value that is good as Java's properties read it has that meaning.
 * Only one that is not is tried without its comment, and then without its quotes.
 *
 * @param text the value as Java's properties read it
 * @param uncommented the same, if each {@code #} began a comment
 */
public record ConfigEntry(Path file, int line, String name, String text, String uncommented) {
  private static final Pattern LIKE_A_COMMENT = Pattern.compile("(^|\\s)#");

  /**
   * The value as {@code --set} would take it.
   *
   * @throws UsageException for an unknown name or a bad value
   */
  public String resolve(List<Parameter<?>> parameters, Consumer<String> warnings) {
    SettingType<?> type = typeAmong(parameters);
    String refusal = "";
    for (String reading : List.of(text, uncommented, TextFile.withoutQuotes(uncommented))) {
      try {
        if (ListFile.isNamedBy(type, reading)) {
          return "@" + locate(ListFile.pathIn(reading), warnings);
        }
        var _ = type.parse(reading);
        if (reading.equals(text) && LIKE_A_COMMENT.matcher(text).find()) {
          // The value stays out of this, since text may be a key.
          warnings.accept(
              "%s: the # and what follows it are part of %s; give a comment a line of its own"
                  .formatted(place(), name));
        }
        return reading;
      } catch (IllegalArgumentException e) {
        refusal = e.getMessage() + TextFile.adviceOnComments(reading);
      }
    }
    throw new UsageException(place() + ": setting " + name + ": " + refusal);
  }

  /** The value without a comment or quotes. */
  public String bare() {
    return TextFile.withoutQuotes(uncommented.strip()).strip();
  }

  private SettingType<?> typeAmong(List<Parameter<?>> parameters) {
    for (Parameter<?> parameter : parameters) {
      if (parameter.name().equals(name)) {
        return parameter.type();
      }
    }
    List<String> names = parameters.stream().map(Parameter::name).toList();
    throw new UsageException(
        place()
            + ": "
            + Spelling.unknown("setting", name, names)
            + TextFile.adviceOnComments(name));
  }

  /** In the working directory, or else beside the config file. */
  private Path locate(Path list, Consumer<String> warnings) {
    Path beside = file.resolveSibling(list);
    boolean differs = !absolute(beside).equals(absolute(list));
    if (isFile(list)) {
      if (differs && isFile(beside)) {
        warnings.accept(
            "%s: %s is read from %s, and not from %s"
                .formatted(place(), name, absolute(list), absolute(beside)));
      }
      return list;
    } else if (isFile(beside)) {
      return beside;
    }
    throw new IllegalArgumentException(
        "there is no file " + absolute(list) + (differs ? " or " + absolute(beside) : ""));
  }

  /** A pipe counts, and so does what cannot be looked at: reading it says why. */
  private static boolean isFile(Path path) {
    return !Files.notExists(path) && !Files.isDirectory(path);
  }

  private static Path absolute(Path path) {
    return path.toAbsolutePath().normalize();
  }

  private String place() {
    return file + ", line " + line;
  }
}

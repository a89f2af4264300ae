package dev.nfork.internal.profile;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nfork.internal.observe.Sites;
import dev.nfork.internal.report.Profile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Finds the text of an NF's files: in its jar, or in the Maven project of the current folder. */
public final class SourceFiles {
  private static final String IN_JAR = "META-INF/nfork/sources/";
  private static final List<String> ROOTS = List.of("src/main/java", "src/test/java");

  private final ClassLoader loader;
  private final Map<String, Optional<Profile.Source>> read = new LinkedHashMap<>();

  SourceFiles(ClassLoader loader) {
    this.loader = loader;
  }

  public static Optional<Profile.Source> find(String path, ClassLoader loader) {
    String file = path.substring(path.lastIndexOf('/') + 1);
    try (InputStream in = loader.getResourceAsStream(IN_JAR + path)) {
      if (in != null) {
        return Optional.of(
            new Profile.Source(file, new String(in.readAllBytes(), UTF_8).lines().toList()));
      }
      for (String root : ROOTS) {
        Path local = Path.of(root).resolve(path);
        if (Files.isRegularFile(local)) {
          return Optional.of(new Profile.Source(file, Files.readAllLines(local)));
        }
      }
      return Optional.empty();
    } catch (IOException _) {
      // A profile is whole without them.
      return Optional.empty();
    }
  }

  /** The file of a class, below the source root. */
  static String pathOf(Class<?> type) {
    return type.getName().replaceFirst("\\$.*", "").replace('.', '/') + ".java";
  }

  /** None if the file is not found. */
  List<String> linesOf(String path) {
    return read.computeIfAbsent(path, _ -> find(path, loader))
        .map(Profile.Source::lines)
        .orElse(List.of());
  }

  /** The code on a line, or nothing. */
  String statementAt(Sites.Line line) {
    List<String> lines = line.path().isEmpty() ? List.of() : linesOf(line.path());
    return line.number() < 1 || line.number() > lines.size()
        ? ""
        : lines.get(line.number() - 1).replaceFirst("([;{}])\\s*//.*", "$1").strip();
  }

  /** Those that have been asked for and found. */
  List<Profile.Source> all() {
    return read.values().stream().flatMap(Optional::stream).toList();
  }
}

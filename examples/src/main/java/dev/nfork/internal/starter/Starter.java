package dev.nfork.internal.starter;

import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.stream.Stream;

/** The files of a new project. */
record Starter(Path folder, ProjectName name) {
  /** A project in a folder that is missing or empty. */
  static Starter in(Path folder) throws IOException {
    if (Files.isDirectory(folder)) {
      try (Stream<Path> entries = Files.list(folder)) {
        if (entries.findAny().isPresent()) {
          throw new UsageException(folder + " is not empty: name a new or empty directory.");
        }
      }
    } else if (Files.exists(folder, LinkOption.NOFOLLOW_LINKS)) {
      throw new UsageException(folder + " is a file: name a new or empty directory.");
    }
    Path last = folder.toAbsolutePath().normalize().getFileName();
    return new Starter(folder, ProjectName.of(last == null ? "" : last.toString()));
  }

  Path source() {
    return folder.resolve("src/main/java/com/example/" + name.className() + ".java");
  }

  void write(Bundle bundle) throws IOException {
    Map<String, String> values =
        Map.of(
            "name", name.id(),
            "class", name.className(),
            "version", bundle.version(),
            "parent", CarriedCopy.PARENT);
    write("pom", folder.resolve("pom.xml"), values);
    write("gitignore", folder.resolve(".gitignore"), values);
    write("nf", source(), values);
    write(
        "test",
        folder.resolve("src/test/java/com/example/" + name.className() + "Test.java"),
        values);
    new CarriedCopy(folder, bundle).write();
  }

  private static void write(String template, Path file, Map<String, String> values)
      throws IOException {
    Files.createDirectories(file.toAbsolutePath().getParent());
    Files.write(file, Templates.fill(template, values), StandardOpenOption.CREATE_NEW);
  }
}

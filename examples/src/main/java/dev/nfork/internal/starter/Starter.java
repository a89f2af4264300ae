package dev.nfork.internal.starter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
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

  void write(String version) throws IOException {
    write("pom", folder.resolve("pom.xml"), version);
    write("gitignore", folder.resolve(".gitignore"), version);
    write("nf", source(), version);
    write(
        "test",
        folder.resolve("src/test/java/com/example/" + name.className() + "Test.java"),
        version);
  }

  private void write(String template, Path file, String version) throws IOException {
    try (InputStream in =
        requireNonNull(Starter.class.getResourceAsStream(template + ".template"), template)) {
      String text =
          new String(in.readAllBytes(), UTF_8)
              .replace("{{name}}", name.id())
              .replace("{{class}}", name.className())
              .replace("{{version}}", version);
      Files.createDirectories(file.toAbsolutePath().getParent());
      Files.writeString(file, text, StandardOpenOption.CREATE_NEW);
    }
  }
}

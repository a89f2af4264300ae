package dev.nfork.internal.processor;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The sample NFs, each beside the file that the processor should write for it. */
final class Golden {
  static final List<String> NAMES = List.of("AntiDdos", "Everything");

  private Golden() {}

  static Path source(String name) throws URISyntaxException {
    return Path.of(Golden.class.getResource("/golden/" + name + ".java").toURI());
  }

  static String expected(String name) throws IOException, URISyntaxException {
    return Files.readString(source(name).resolveSibling(name + "_NFork.txt"));
  }

  static String actual(Path generated, String name) throws IOException {
    return Files.readString(generated.resolve("sample/" + name + "_NFork.java"));
  }
}

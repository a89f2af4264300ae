package dev.nfork.internal.starter;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The copy of NFork that a project commits, so that a clone builds: a Maven repository, and what
 * Maven needs before it can use that and so has to find by a path. Those are the parent POMs, and
 * the extension that the parent's profile {@code nfork-carried} loads.
 */
final class CarriedCopy {
  static final String FOLDER = ".nfork";
  static final String PARENT = FOLDER + "/parent/pom.xml";

  private final Path folder;
  private final Map<String, byte[]> files = new LinkedHashMap<>();

  CarriedCopy(Path project, Bundle bundle) throws IOException {
    folder = project.resolve(FOLDER);
    files.put("README.md", Templates.fill("carried-readme", Map.of("version", bundle.version())));
    files.put(".gitattributes", Templates.fill("carried-gitattributes", Map.of()));
    files.put(".gitignore", Templates.fill("carried-gitignore", Map.of()));
    for (Map.Entry<String, byte[]> file : bundle.files().entrySet()) {
      files.put("repository/" + file.getKey(), file.getValue());
      files.put("repository/" + file.getKey() + ".sha1", sha1(file.getValue()));
    }
    files.put("extension.jar", bundle.file("nfork-extension", "jar"));
    files.put("base/pom.xml", bundle.file("nfork-base", "pom"));
    files.put("parent/pom.xml", bundle.file("nfork-parent", "pom"));
  }

  /** Tells whether anything changed. The artifacts of other versions stay. */
  boolean write() throws IOException {
    return Disk.write(folder, files);
  }

  /** Deletes what is left of other versions, and tells whether there was any. */
  boolean prune() throws IOException {
    Set<Path> wanted = files.keySet().stream().map(folder::resolve).collect(Collectors.toSet());
    List<Path> childrenFirst;
    try (Stream<Path> paths = Files.walk(folder.resolve("repository/dev/nfork"))) {
      childrenFirst = paths.sorted(Comparator.reverseOrder()).toList();
    }
    boolean changed = false;
    for (Path path : childrenFirst) {
      if (wanted.stream().noneMatch(file -> file.startsWith(path))) {
        Files.delete(path);
        changed = true;
      }
    }
    return changed;
  }

  /** Without a checksum beside each file, Maven warns. */
  private static byte[] sha1(byte[] content) {
    try {
      byte[] digest = MessageDigest.getInstance("SHA-1").digest(content);
      return HexFormat.of().formatHex(digest).getBytes(UTF_8);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JDK has SHA-1", e);
    }
  }
}

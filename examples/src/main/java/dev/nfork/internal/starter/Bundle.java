package dev.nfork.internal.starter;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;

/** The POMs and jars that a user's project needs, which the build packs into the examples jar. */
final class Bundle {
  private static final String ROOT = "/META-INF/nfork/bundle/";
  private static final List<String> MODULES =
      List.of(
          "annotations",
          "nic",
          "profiler-report",
          "runtime-core",
          "datastructures",
          "processor",
          "errorprone-checks");

  private final Properties properties = new Properties();

  Bundle() throws IOException {
    properties.load(new ByteArrayInputStream(read("bundle.properties")));
  }

  String version() {
    return properties.getProperty("version");
  }

  /** The contents of each file, by its path in a Maven repository. */
  Map<String, byte[]> files() throws IOException {
    Map<String, byte[]> files = new LinkedHashMap<>();
    files.put(repositoryPath("nfork", "pom"), read("pom.xml"));
    files.put(repositoryPath("nfork-parent", "pom"), read("examples/parent/pom.xml"));
    files.put(repositoryPath("nfork-nfs", "pom"), read("examples/nfs/pom.xml"));
    files.put(
        repositoryPath("nfork-nfs", "jar"),
        read("examples/nfs/nfork-examples-" + version() + "-nfs.jar"));
    String buildFolder = properties.getProperty("buildFolder");
    for (String module : MODULES) {
      String artifact = "nfork-" + module;
      files.put(repositoryPath(artifact, "pom"), read(module + "/pom.xml"));
      files.put(
          repositoryPath(artifact, "jar"),
          read("%s/%s/%s-%s.jar".formatted(module, buildFolder, artifact, version())));
    }
    return files;
  }

  private String repositoryPath(String artifact, String extension) {
    return "dev/nfork/%1$s/%2$s/%1$s-%2$s.%3$s".formatted(artifact, version(), extension);
  }

  private static byte[] read(String name) throws IOException {
    try (InputStream in = Bundle.class.getResourceAsStream(ROOT + name)) {
      if (in == null) {
        throw new IllegalStateException("This jar was built without " + ROOT + name);
      }
      return in.readAllBytes();
    }
  }
}

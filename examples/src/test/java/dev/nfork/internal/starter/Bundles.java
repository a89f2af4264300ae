package dev.nfork.internal.starter;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;
import java.util.TreeMap;

/** Stand-ins for the bundle, which does not exist until the jar is packed. */
final class Bundles {
  private static final Map<String, String> EXTENSIONS =
      Map.of("base", "pom", "parent", "pom", "extension", "jar", "nic", "jar");

  private Bundles() {}

  /** Each file holds its own path, and then the name of the build. */
  static Bundle of(String version, String build) {
    Map<String, byte[]> files = new TreeMap<>();
    EXTENSIONS.forEach(
        (module, extension) -> {
          String path =
              "dev/nfork/nfork-%1$s/%2$s/nfork-%1$s-%2$s.%3$s"
                  .formatted(module, version, extension);
          files.put(path, (path + build).getBytes(UTF_8));
        });
    return new Bundle(version, files);
  }
}

package dev.nfork.internal.starter;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;

/**
 * NFork's POMs and jars, which {@code src/main/bundle/bundle.xml} packs into the examples jar.
 *
 * @param files the contents of each file, by its path in a Maven repository
 */
record Bundle(String version, Map<String, byte[]> files) {
  private static final String ROOT = "/META-INF/nfork/bundle/";

  static Bundle ofThisJar() {
    try {
      Properties index = new Properties();
      index.load(new ByteArrayInputStream(read("bundle.properties")));
      Map<String, byte[]> files = new TreeMap<>();
      for (String path : index.getProperty("files").split(" ", -1)) {
        files.put(path, read(path));
      }
      return new Bundle(index.getProperty("version"), files);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  byte[] file(String artifact, String extension) {
    String path = "dev/nfork/%1$s/%2$s/%1$s-%2$s.%3$s".formatted(artifact, version, extension);
    byte[] content = files.get(path);
    if (content == null) {
      throw missing(path);
    }
    return content;
  }

  private static byte[] read(String name) throws IOException {
    try (InputStream in = Bundle.class.getResourceAsStream(ROOT + name)) {
      if (in == null) {
        throw missing(name);
      }
      return in.readAllBytes();
    }
  }

  private static IllegalStateException missing(String name) {
    return new IllegalStateException("This jar was built without " + ROOT + name);
  }
}

package dev.nfork.internal.settings;

import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;

/** Settings in a properties file. */
public final class ConfigFile {
  /** Optional. A file without it is of version 1. */
  private static final String VERSION_KEY = "nfork.version";

  private static final String VERSION = "1";

  private ConfigFile() {}

  public static Map<String, String> read(Path file) {
    Properties properties = new Properties();
    try {
      properties.load(new StringReader(TextFile.read(file)));
    } catch (IOException | IllegalArgumentException e) {
      throw new UsageException(file + " has a bad \\u escape; write a backslash as \\\\", e);
    }
    Map<String, String> values = new TreeMap<>();
    properties.forEach((name, value) -> values.put(name.toString(), value.toString().strip()));
    String version = values.remove(VERSION_KEY);
    if (version != null && !version.equals(VERSION)) {
      throw new UsageException(
          "%s has %s=%s, but this NFork reads version %s; use a newer NFork"
              .formatted(file, VERSION_KEY, version, VERSION));
    }
    return values;
  }
}

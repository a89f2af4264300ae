package dev.nfork.internal.console;

import dev.nfork.internal.settings.TextFile;
import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Checks, before anything is written, that a command's outputs can be and will destroy nothing. */
public final class OutputFiles {
  public static final Path STANDARD_OUTPUT = Path.of("-");

  private OutputFiles() {}

  /** Under any of its names. */
  public static boolean isStandardOutput(Path file) {
    return Set.of("-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1").contains(file.toString());
  }

  public static void check(List<Path> inputs, List<Path> outputs) {
    List<Path> earlier = new ArrayList<>();
    for (Path output : outputs) {
      if (output.equals(STANDARD_OUTPUT)) {
        continue;
      }
      checkWritable(output);
      if (inputs.stream().anyMatch(input -> isSameFile(input, output))) {
        throw new UsageException(output + " is an input, and would be lost; name another output");
      }
      if (earlier.stream().anyMatch(other -> isSameFile(other, output))) {
        throw new UsageException(output + " is named for two outputs; give each its own file");
      }
      earlier.add(output);
    }
  }

  private static void checkWritable(Path output) {
    Path folder = output.toAbsolutePath().getParent();
    if (folder == null || Files.isDirectory(output)) {
      throw new UsageException("cannot write " + output + ": it is a folder");
    }
    if (!Files.isDirectory(folder)) {
      throw new UsageException("cannot write " + output + ": there is no folder " + folder);
    }
    if (!Files.isWritable(Files.exists(output) ? output : folder)) {
      throw new UsageException("cannot write " + output + ": permission denied");
    }
  }

  /** Devices such as /dev/null may be named any number of times. */
  private static boolean isSameFile(Path a, Path b) {
    try {
      if (Files.exists(a) && Files.exists(b)) {
        return Files.isRegularFile(a) && Files.isSameFile(a, b);
      }
      return a.toAbsolutePath().normalize().equals(b.toAbsolutePath().normalize());
    } catch (IOException e) {
      throw new UsageException("cannot write " + b + ": " + TextFile.reason(e), e);
    }
  }
}

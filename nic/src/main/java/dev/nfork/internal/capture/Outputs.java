package dev.nfork.internal.capture;

import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The output files of a replay, by port. */
final class Outputs implements AutoCloseable {
  private static final Path STANDARD_INPUT = Path.of("/dev/stdin");
  private static final Path STANDARD_OUTPUT = Path.of("-");
  private static final Path DISCARD = Path.of("/dev/null");
  private static final int MAX_LINKS = 40;

  private final @Nullable CaptureWriter[] writers;

  /** Creates the files, but only after all of them have passed their checks. */
  Outputs(CapturePlan plan) {
    Map<Integer, Path> files = new TreeMap<>(plan.outputs());
    List<Path> checked = new ArrayList<>();
    for (Path file : files.values()) {
      if (!file.equals(DISCARD)) {
        checkDistinct(file, plan.inputs(), checked);
        if (!file.equals(STANDARD_OUTPUT)) {
          checkWritable(file);
        }
        checked.add(file);
      }
    }
    writers = new CaptureWriter[plan.portCount()];
    try {
      for (Map.Entry<Integer, Path> entry : files.entrySet()) {
        writers[entry.getKey()] =
            entry.getValue().equals(STANDARD_OUTPUT)
                ? CaptureWriter.toStandardOutput()
                : CaptureWriter.create(entry.getValue());
      }
    } catch (UsageException e) {
      close();
      throw e;
    }
  }

  private static void checkDistinct(Path file, List<CapturePlan.Input> inputs, List<Path> others) {
    for (CapturePlan.Input input : inputs) {
      Path source = CaptureInput.isStandardInput(input.file()) ? STANDARD_INPUT : input.file();
      if (isSameFile(file, source)) {
        throw new UsageException(
            "The output %s would overwrite the input %s. Give the output another name."
                .formatted(file, input.file()));
      }
    }
    for (Path other : others) {
      if (isSameFile(file, other)) {
        throw new UsageException(
            "The outputs %s and %s are the same file. Give each port a file of its own."
                .formatted(other, file));
      }
    }
  }

  private static void checkWritable(Path file) {

    if (file.toString().matches("(?is).*\\.(gz|zst)")) {
      throw new UsageException(
          "Outputs are not compressed. End the name of " + file + " in .pcap or .pcapng.");
    }
    Path folder = file.toAbsolutePath().getParent();
    if (folder == null || Files.isDirectory(file)) {
      throw new UsageException("The output " + file + " is a folder. Name a file in it.");
    }
    if (!Files.isDirectory(folder)) {
      throw new UsageException(
          "Cannot create " + file + ": there is no folder " + folder + ". Create it first.");
    }
    if (!Files.isWritable(Files.exists(file) ? file : folder)) {
      throw new UsageException(
          "There is no permission to write " + file + ". Choose another path.");
    }
  }

  private static boolean isSameFile(Path a, Path b) {
    try {
      if (Files.exists(a) || Files.exists(b)) {
        return Files.exists(a) && Files.exists(b) && Files.isSameFile(a, b);
      }
      return futureLocation(a).equals(futureLocation(b));
    } catch (IOException e) {
      throw new UsageException(
          "Cannot tell whether " + a + " and " + b + " are the same file. Check both paths.", e);
    }
  }

  /** Where a file that does not exist would be created, through any links. */
  private static Path futureLocation(Path file) throws IOException {
    Path path = file.toAbsolutePath();
    for (int i = 0; i < MAX_LINKS && Files.isSymbolicLink(path); i++) {
      path = path.resolveSibling(Files.readSymbolicLink(path));
    }
    Path folder = path.getParent();
    return folder != null && Files.exists(folder)
        ? folder.toRealPath().resolve(path.getFileName())
        : path;
  }

  /** Writes a frame to each port that its verdict names. */
  void write(Slot slot) {
    for (long ports = slot.outPorts; ports > 0; ports &= ports - 1) {
      int port = Long.numberOfTrailingZeros(ports);
      CaptureWriter writer = port < writers.length ? writers[port] : null;
      if (writer != null) {
        writer.write(slot.stampNanos, slot.address, slot.length, slot.length + slot.missingBytes);
      }
    }
  }

  void flush() {
    for (CaptureWriter writer : writers) {
      if (writer != null) {
        writer.flush();
      }
    }
  }

  /** Completes every file that it can, then throws the first failure. */
  @Override
  public void close() {
    UncheckedIOException failure = null;
    for (CaptureWriter writer : writers) {
      try {
        if (writer != null) {
          writer.close();
        }
      } catch (UncheckedIOException e) {
        failure = failure == null ? e : failure;
      }
    }
    if (failure != null) {
      throw failure;
    }
  }
}

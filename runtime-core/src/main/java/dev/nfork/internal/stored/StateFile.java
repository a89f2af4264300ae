package dev.nfork.internal.stored;

import dev.nfork.internal.host.Owner;
import dev.nfork.internal.settings.TextFile;
import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Collections;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A state file on disk: for its owner only, and replaced whole or not at all. */
public final class StateFile {
  private static final Set<PosixFilePermission> OTHERS_WRITE =
      PosixFilePermissions.fromString("----w--w-");
  private static final String PART = ".part";

  private StateFile() {}

  /**
   * Maps a file for as long as an arena is open.
   *
   * @throws UsageException if it is not a whole state file, or if another user could have written
   *     it
   */
  public static StateImage read(Path file, Arena arena) {
    try {
      PosixFileAttributes attributes = Files.readAttributes(file, PosixFileAttributes.class);
      if (!attributes.isRegularFile()) {
        throw new IllegalArgumentException("it is not a regular file");
      } else if (!Collections.disjoint(attributes.permissions(), OTHERS_WRITE)) {
        throw new IllegalArgumentException(
            "others can write to it; if you trust it, run chmod 600 on it");
      } else if (!Owner.isThisUser(attributes.owner()) && !Owner.isRoot(attributes.owner())) {
        throw new IllegalArgumentException(
            "it belongs to "
                + attributes.owner().getName()
                + ", who can write to it; if you trust it, chown it");
      }
      try (FileChannel channel = FileChannel.open(file)) {
        MemorySegment bytes = channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size(), arena);
        return StateImage.at(bytes.address(), bytes.byteSize());
      }
    } catch (IOException e) {
      throw new UsageException("cannot read " + file + ": " + TextFile.reason(e), e);
    } catch (IllegalArgumentException e) {
      throw new UsageException("cannot use the state in " + file + ": " + e.getMessage(), e);
    }
  }

  /** Refuses a path at which {@link #write} is sure to fail, or would replace a device. */
  public static void requireWritable(Path file) {
    try {
      Path folder = folderOf(target(file));
      String fault =
          Files.exists(file) && !Files.isRegularFile(file)
              ? "it is not a regular file"
              : !Files.isDirectory(folder)
                  ? "there is no folder " + folder
                  : !Files.isWritable(folder) ? "permission denied for its folder" : "";
      if (!fault.isEmpty()) {
        throw new UsageException("cannot write " + file + ": " + fault);
      }
    } catch (IOException e) {
      throw new UsageException("cannot write " + file + ": " + TextFile.reason(e), e);
    }
  }

  /** Writes beside the file, and renames that over it once it is on the disk. */
  public static void write(Path file, Consumer<Consumer<ByteBuffer>> source) {
    try {
      Path target = target(file);
      String prefix = "." + target.getFileName() + ".";
      removeAbandoned(folderOf(target), prefix);
      // It is for its owner only from the start.
      Path part =
          Files.createTempFile(
              folderOf(target), prefix + ProcessHandle.current().pid() + ".", PART);
      try {
        try (FileChannel channel = FileChannel.open(part, StandardOpenOption.WRITE)) {
          source.accept(bytes -> put(channel, bytes, file));
          channel.force(true);
        }
        Files.move(part, target, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(part);
      }
      try (FileChannel folder = FileChannel.open(folderOf(target))) {
        folder.force(true);
      }
    } catch (IOException e) {
      throw failure(file, e);
    }
  }

  private static void put(FileChannel channel, ByteBuffer bytes, Path file) {
    try {
      while (bytes.hasRemaining()) {
        channel.write(bytes);
      }
    } catch (IOException e) {
      throw failure(file, e);
    }
  }

  private static UncheckedIOException failure(Path file, IOException e) {
    return new UncheckedIOException(
        "cannot save the state in " + file + ": " + TextFile.reason(e), e);
  }

  /** What a process that was killed had begun. */
  private static void removeAbandoned(Path folder, String prefix) throws IOException {
    Pattern part =
        Pattern.compile(Pattern.quote(prefix) + "([0-9]{1,9})\\.[0-9]+" + Pattern.quote(PART));
    try (Stream<Path> files = Files.list(folder)) {
      for (Path each : files.toList()) {
        Matcher name = part.matcher(String.valueOf(each.getFileName()));
        if (name.matches() && ProcessHandle.of(Long.parseLong(name.group(1))).isEmpty()) {
          var _ = each.toFile().delete();
        }
      }
    }
  }

  /** A link stays a link. */
  private static Path target(Path file) throws IOException {
    return Files.exists(file) ? file.toRealPath() : file.toAbsolutePath();
  }

  private static Path folderOf(Path absolute) {
    return Objects.requireNonNullElse(absolute.getParent(), absolute);
  }
}

package dev.nfork.internal.peer;

import dev.nfork.internal.host.Owner;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.agrona.IoUtil;

/**
 * A folder for Aeron's buffers, for its owner only. A process that was killed leaves one, which the
 * next removes.
 */
final class DriverFolder implements AutoCloseable {
  private static final String PREFIX = "nfork-aeron-";
  private static final String LOCK = "lock";

  /** Closing any channel to a file would give up this process's lock on it. */
  private static final Set<Path> OWN = ConcurrentHashMap.newKeySet();

  private final Path folder;
  private final FileChannel lock;

  DriverFolder() throws IOException {
    Path shared = Path.of("/dev/shm");
    Path parent =
        Files.isWritable(shared) ? shared : Path.of(System.getProperty("java.io.tmpdir", "/tmp"));
    try (Stream<Path> all = Files.list(parent)) {
      all.filter(
              each -> String.valueOf(each.getFileName()).startsWith(PREFIX) && !OWN.contains(each))
          .forEach(DriverFolder::removeIfAbandoned);
    }
    folder = Files.createTempDirectory(parent, PREFIX);
    OWN.add(folder);
    // It has its name only once it is locked.
    Path unnamed = folder.resolve("new");
    lock = FileChannel.open(unnamed, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
    var _ = lock.lock();
    Files.move(unnamed, folder.resolve(LOCK));
  }

  private static void removeIfAbandoned(Path folder) {
    try {
      if (Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS)
          && Owner.isThisUser(Files.getOwner(folder, LinkOption.NOFOLLOW_LINKS))) {
        try (FileChannel other = FileChannel.open(folder.resolve(LOCK), StandardOpenOption.WRITE)) {
          if (other.tryLock() != null) {
            IoUtil.delete(folder.toFile(), /* ignoreFailures= */ true);
          }
        }
      }
    } catch (IOException | OverlappingFileLockException _) {
      // It is just being made or removed.
    }
  }

  String forDriver() {
    return folder.resolve("driver").toString();
  }

  @Override
  public void close() throws IOException {
    try (lock) {
      IoUtil.delete(folder.toFile(), /* ignoreFailures= */ true);
      OWN.remove(folder);
    }
  }
}

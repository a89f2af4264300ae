package dev.nfork.internal.starter;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.SYNC;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.Arrays;
import java.util.Map;
import java.util.UUID;

/** Replaces files whole, so that neither an interruption nor a running build finds half of one. */
final class Disk {
  private Disk() {}

  /** Writes the files that are missing or differ, and tells whether there were any. */
  static boolean write(Path folder, Map<String, byte[]> files) throws IOException {
    boolean changed = false;
    for (Map.Entry<String, byte[]> file : files.entrySet()) {
      changed |= write(folder.resolve(file.getKey()), file.getValue());
    }
    return changed;
  }

  /** The same for one file. It keeps its permissions, and a link to it stays a link. */
  static boolean write(Path file, byte[] content) throws IOException {
    boolean exists = Files.exists(file);
    if (exists && Arrays.equals(Files.readAllBytes(file), content)) {
      return false;
    }
    Path target = exists ? file.toRealPath() : file.toAbsolutePath();
    Files.createDirectories(target.getParent());
    Path partial = target.resolveSibling(UUID.randomUUID() + ".part");
    try {
      Files.write(partial, content, CREATE_NEW, SYNC);
      var posix = Files.getFileAttributeView(partial, PosixFileAttributeView.class);
      if (exists && posix != null) {
        posix.setPermissions(Files.getPosixFilePermissions(target));
      }
      Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
    return true;
  }

  /** The file and what is wrong with it, for a message. */
  static String describe(IOException e) {
    return switch (e) {
      case AccessDeniedException denied -> denied.getFile() + ": permission denied";
      case FileAlreadyExistsException exists -> exists.getFile() + " is a file";
      default -> String.valueOf(e.getMessage());
    };
  }
}

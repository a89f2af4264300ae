package dev.nfork.internal.host;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.stream.Stream;

/** The user that this process runs as, and files that only that user can open. */
public final class Owner {
  private static final UserPrincipal SELF = lookUp(effectiveId());

  private Owner() {}

  public static boolean isThisUser(UserPrincipal user) {
    return user.equals(SELF);
  }

  public static boolean isRoot(UserPrincipal user) {
    return user.equals(lookUp("0"));
  }

  /** A step that makes a file. */
  public interface Creation {
    void run() throws IOException;
  }

  /** On Linux, what a step makes has the mode 0600 from its first moment. */
  public static synchronized void createPrivately(Path file, Creation creation) throws IOException {
    int before = Libc.call("umask", 0177, 0, 0);
    try {
      creation.run();
    } finally {
      Libc.call("umask", before, 0, 0);
    }
    if (before < 0) {
      Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
    }
  }

  /** A user in a container may have no name. */
  private static String effectiveId() {
    try (Stream<String> lines =
        Files.lines(Path.of("/proc/self/status"), StandardCharsets.ISO_8859_1)) {
      return lines
          .filter(line -> line.startsWith("Uid:"))
          .findFirst()
          .orElseThrow()
          .split("\\s+", -1)[2];
    } catch (IOException _) {
      return System.getProperty("user.name", "");
    }
  }

  private static UserPrincipal lookUp(String nameOrId) {
    try {
      return FileSystems.getDefault()
          .getUserPrincipalLookupService()
          .lookupPrincipalByName(nameOrId);
    } catch (IOException e) {
      throw new UncheckedIOException("cannot tell which user " + nameOrId + " is", e);
    }
  }
}

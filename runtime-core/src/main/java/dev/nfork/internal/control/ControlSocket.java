package dev.nfork.internal.control;

import dev.nfork.internal.host.Owner;
import dev.nfork.internal.settings.TextFile;
import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;

/** A listening Unix socket and its file, which is for its owner only. */
public final class ControlSocket {
  private static final int BACKLOG = 256;
  private static final int FILE_TYPE = 0xF000;
  private static final int SOCKET = 0xC000;

  final ServerSocketChannel channel;
  private final Path path;
  private final Object identity;
  private Path boundAt;

  private ControlSocket(Path path, Path boundAt) throws IOException {
    this.path = path;
    this.boundAt = boundAt;
    ServerSocketChannel opened = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    channel = opened;
    try {
      Owner.createPrivately(
          boundAt, () -> opened.bind(UnixDomainSocketAddress.of(boundAt), BACKLOG));
      identity = identityOf(boundAt);
    } catch (IOException e) {
      opened.close();
      throw e;
    }
  }

  /** Throws {@link UsageException} if anything is there but a dead socket of this user's. */
  public static ControlSocket claim(Path path) {
    try {
      removeIfDead(path);
      return new ControlSocket(path, path);
    } catch (IOException e) {
      throw refusal(path, e);
    }
  }

  /**
   * One that listens under another name until it {@linkplain #takePlace takes a live one's place}.
   */
  static ControlSocket beside(Path live) {
    try {
      Path real = Files.isSymbolicLink(live) ? live.toRealPath() : live;
      Path aside = real.resolveSibling("." + ProcessHandle.current().pid());
      removeIfDead(aside);
      return new ControlSocket(real, aside);
    } catch (IOException e) {
      throw refusal(live, e);
    }
  }

  void takePlace() throws IOException {
    Files.move(boundAt, path, StandardCopyOption.ATOMIC_MOVE);
    boundAt = path;
  }

  private static UsageException refusal(Path path, IOException e) {
    return new UsageException("cannot listen at " + path + ": " + TextFile.reason(e), e);
  }

  private static void removeIfDead(Path path) throws IOException {
    if (!Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
      return;
    } else if (((Integer) Files.getAttribute(path, "unix:mode", LinkOption.NOFOLLOW_LINKS)
            & FILE_TYPE)
        != SOCKET) {
      throw new IOException("something that is no socket is there; name another path");
    } else if (!Owner.isThisUser(Files.getOwner(path, LinkOption.NOFOLLOW_LINKS))) {
      throw new IOException("another user's socket is there; name another path");
    }
    // Without blocking, or a listener whose backlog is full would hold this for ever.
    try (SocketChannel probe = SocketChannel.open(StandardProtocolFamily.UNIX)) {
      probe.configureBlocking(false);
      probe.connect(UnixDomainSocketAddress.of(path));
    } catch (ConnectException _) {
      Files.deleteIfExists(path);
      return;
    }
    throw new IOException("another process listens there; stop it, or replace it with --take-over");
  }

  private static Object identityOf(Path file) throws IOException {
    return Objects.requireNonNull(
        Files.readAttributes(file, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS).fileKey());
  }

  /** It leaves a file that another process has put in its place, or is about to. */
  public void close(boolean isTakenOver) {
    try (channel) {
      if (!isTakenOver && channel.isOpen() && identity.equals(identityOf(boundAt))) {
        Files.delete(boundAt);
      }
    } catch (IOException _) {
      // The next launch replaces it.
    }
  }
}

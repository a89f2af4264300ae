package dev.nfork.internal.control;

import dev.nfork.internal.control.Talk.Greeting;
import dev.nfork.internal.control.Talk.Reply;
import dev.nfork.internal.control.Talk.Request;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.report.Json;
import dev.nfork.internal.stored.Blob;
import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One command to a running NF. */
public final class Client implements AutoCloseable {
  /** An NF that is starting answers once it is ready. */
  private static final Duration GREETING_PATIENCE = Duration.ofSeconds(60);

  final Link link;
  private final Greeting greeting;
  private @Nullable Reply reply;

  private Client(Link link, Path socket) throws IOException {
    this.link = link;
    if (!link.isOwnUsers()) {
      throw new UsageException(
          socket + " belongs to another user's process; run the command as that user");
    }
    link.setPatience(GREETING_PATIENCE);
    greeting = link.receive(link.receiveHead(), Greeting.class);
    if (greeting.version() != Talk.VERSION) {
      throw new UsageException(
          "the NF at %s speaks version %d of the control protocol; use its own jar"
              .formatted(socket, greeting.version()));
    }
    link.setPatience(Duration.ZERO);
  }

  /** Throws {@link UsageException} if no NF of this user is there. */
  public static Client connect(Path socket) {
    try {
      Link link =
          new Link(SocketChannel.open(UnixDomainSocketAddress.of(socket)), "the NF at " + socket);
      try {
        return new Client(link, socket);
      } catch (IOException | RuntimeException e) {
        link.close();
        throw e;
      }
    } catch (IOException e) {
      String why =
          Files.notExists(socket)
              ? "there is no such socket; start the NF with --control"
              : e instanceof ConnectException ? "no NF listens there" : e.getMessage();
      throw new UsageException("cannot connect to " + socket + ": " + why, e);
    }
  }

  public Greeting greeting() {
    return greeting;
  }

  public Client send(Request request) {
    if (Json.ascii(request).length() > Talk.MAX_REQUEST_BYTES) {
      throw Server.tooLong();
    }
    reply = null;
    link.send(request);
    return this;
  }

  /**
   * Appends the next piece of data to a blob. If the reply comes in its place, this returns false,
   * or throws what that reports.
   */
  public boolean receiveData(Blob into) {
    if (reply != null) {
      return false;
    }
    Link.Head head = link.receiveHead();
    if (head.kind() == Link.DATA) {
      link.read(into.extend(head.length()));
      return true;
    }
    reply = link.receive(head, Reply.class).orThrow();
    return false;
  }

  /** Gives out each piece of data that is not empty, and returns the reply. */
  public Reply receiveAll(Consumer<ByteBuffer> data) {
    try (Blob piece = new Blob()) {
      for (; receiveData(piece); piece.clear()) {
        if (piece.size() > 0) {
          data.accept(Memory.buffer(piece.address(), (int) piece.size()));
        }
      }
    }
    return Objects.requireNonNull(reply);
  }

  public Reply ask(Request request) {
    return send(request).receiveAll(_ -> {});
  }

  @Override
  public void close() {
    link.close();
  }
}

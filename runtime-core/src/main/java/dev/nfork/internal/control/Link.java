package dev.nfork.internal.control;

import dev.nfork.internal.host.Owner;
import dev.nfork.internal.report.Json;
import dev.nfork.internal.text.Quantities;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import jdk.net.ExtendedSocketOptions;

/**
 * One connection, at either end. It carries frames, each a kind of one byte, a little-endian length
 * of four, and so many bytes. Every failure is a {@link Broken}.
 */
public final class Link implements AutoCloseable {
  /** A JSON object. */
  static final byte OBJECT = 'J';

  /** A piece of something long. An empty one only shows that both ends are still there. */
  static final byte DATA = 'D';

  /** The other end has gone, is silent, or does not speak the protocol. */
  public static final class Broken extends UncheckedIOException {
    Broken(String why) {
      super(why, new IOException(why));
    }
  }

  record Head(byte kind, int length) {}

  private static final int HEAD_BYTES = 5;
  private static final int PIECE_BYTES = 1 << 16;

  private final SocketChannel channel;
  private final Selector selector;
  private final SelectionKey key;
  private final String peer;
  private final ByteBuffer head =
      ByteBuffer.allocateDirect(HEAD_BYTES).order(ByteOrder.LITTLE_ENDIAN);
  private long patienceMillis;
  private volatile boolean isWaiting;

  /** {@code peer} names the other end in messages. */
  Link(SocketChannel channel, String peer) throws IOException {
    this.channel = channel;
    this.peer = peer;
    channel.configureBlocking(false);
    selector = Selector.open();
    key = channel.register(selector, 0);
  }

  /** Whether the other end is a process of this one's user, as the kernel tells. */
  boolean isOwnUsers() throws IOException {
    return Owner.isThisUser(channel.getOption(ExtendedSocketOptions.SO_PEERCRED).user());
  }

  /** How long the other end may be silent, or take nothing; zero for ever. */
  void setPatience(Duration patience) {
    patienceMillis = patience.toMillis();
  }

  boolean isWaiting() {
    return isWaiting;
  }

  void send(Object json) {
    send(OBJECT, ByteBuffer.wrap(Json.ascii(json).getBytes(StandardCharsets.US_ASCII)));
  }

  void sendData(ByteBuffer bytes) {
    send(DATA, bytes);
  }

  private void send(byte kind, ByteBuffer bytes) {
    write(head.clear().put(kind).putInt(bytes.remaining()).flip());
    write(bytes);
  }

  private void write(ByteBuffer bytes) {
    try {
      while (bytes.hasRemaining()) {
        if (channel.write(bytes) == 0) {
          await(SelectionKey.OP_WRITE);
        }
      }
    } catch (IOException _) {
      throw gone();
    }
  }

  Head receiveHead() {
    read(head.clear());
    Head received = new Head(head.get(0), head.getInt(1));
    if ((received.kind != OBJECT && received.kind != DATA) || received.length < 0) {
      throw unintelligible();
    }
    return received;
  }

  /** The rest of a frame, as a record. Memory is taken as bytes come, not as the head promises. */
  <T> T receive(Head frame, Class<T> type) {
    if (frame.kind != OBJECT) {
      throw unintelligible();
    }
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    byte[] piece = new byte[Math.min(frame.length, PIECE_BYTES)];
    for (int left = frame.length; left > 0; left -= piece.length) {
      read(ByteBuffer.wrap(piece, 0, Math.min(left, piece.length)));
      text.write(piece, 0, Math.min(left, piece.length));
    }
    try {
      return Json.read(type, text.toByteArray());
    } catch (IllegalArgumentException _) {
      throw unintelligible();
    }
  }

  /** Fills a buffer. */
  void read(ByteBuffer bytes) {
    try {
      while (bytes.hasRemaining()) {
        int count = channel.read(bytes);
        if (count < 0) {
          throw gone();
        } else if (count == 0) {
          await(SelectionKey.OP_READ);
        }
      }
    } catch (IOException _) {
      throw gone();
    }
  }

  private void await(int operation) throws IOException {
    long start = System.nanoTime();
    isWaiting = true;
    try {
      key.interestOps(operation);
      while (selector.select(_ -> {}, patienceMillis) == 0) {
        if (!channel.isOpen() || Thread.currentThread().isInterrupted()) {
          throw gone();
        } else if (patienceMillis > 0 && System.nanoTime() - start >= patienceMillis * 1_000_000) {
          throw new Broken(
              peer + " has not answered for " + Quantities.text(patienceMillis * 1_000_000));
        }
      }
    } catch (ClosedSelectorException | CancelledKeyException _) {
      throw gone();
    } finally {
      isWaiting = false;
    }
  }

  private Broken gone() {
    return new Broken(peer + " has closed the connection");
  }

  private Broken unintelligible() {
    return new Broken(peer + " does not speak NFork's control protocol");
  }

  /** Any thread may, which ends a wait. */
  @Override
  public void close() {
    try (channel) {
      selector.close();
    } catch (IOException _) {
      // There is nothing more to be said or heard.
    }
  }
}

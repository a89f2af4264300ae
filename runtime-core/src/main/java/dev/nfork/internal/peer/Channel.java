package dev.nfork.internal.peer;

import dev.nfork.internal.gcm.Gcm;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.stored.Blob;
import dev.nfork.internal.text.Quantities;
import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Sessions with the other machine, one at a time. Within one, parcels come whole, once and in
 * order, or it ends.
 *
 * <p>Each end has a fresh nonce on offer. An end with no session sends that in a {@link Hello}; the
 * other answers with its own; and each starts the session when it hears its offer echoed. A
 * recorded hello echoes no present offer, so it can neither start a session nor end one.
 */
public final class Channel implements AutoCloseable {
  /** Of all that follows the hello. */
  public static final int VERSION = 1;

  static final String FOREIGN = "it is not of NFork's protocol";

  private static final long HELLO_EVERY_NANOS = 100_000_000;
  private static final long SILENCE_NANOS = 3_000_000_000L;
  private static final int MESSAGES_PER_STEP = 256;
  private static final int MAX_MESSAGE_BYTES = 1 << 16;

  /** The user of the sessions. It must send something several times a second. */
  public interface Listener extends Parcels.Reader {
    void opened();

    void closed(String why);

    /** Is told of each message that is refused. */
    void refused(String why);
  }

  private final PairKey key;
  private final RandomGenerator random;
  private final Listener listener;
  private final OffHeap memory = new OffHeap();
  private final Gcm gcm = new Gcm(memory);
  private final long greeting = memory.allocate(Hello.BYTES);
  private final long message = memory.allocate(MAX_MESSAGE_BYTES);
  private final Parcels outgoing = new Parcels();
  private final Parcels incoming = new Parcels();
  private final Wire.Receiver receiver = this::receive;
  private byte[] offer;
  private @Nullable Sealing session;

  /** What is to be sent before any more of the session. */
  private @Nullable Hello hello;

  /**
   * How much of what is outgoing has been sealed, and the length of a message that has yet to be
   * taken.
   */
  private long sealedBytes;

  private int waitingBytes;

  private long nowNanos;
  private long heardNanos;
  private long askedNanos;
  private long sentBytes;
  private long receivedBytes;

  /** The random numbers must be secret, but for tests. */
  public Channel(PairKey key, RandomGenerator random, Listener listener) {
    this.key = key;
    this.random = random;
    this.listener = listener;
    offer = newNonce();
  }

  private byte[] newNonce() {
    byte[] nonce = new byte[Hello.NONCE_BYTES];
    random.nextBytes(nonce);
    return nonce;
  }

  /** Where the open session's parcels go. */
  public Parcels outgoing() {
    return outgoing;
  }

  public boolean isDrained() {
    return outgoing.bytes().size() == 0;
  }

  public long sentBytes() {
    return sentBytes;
  }

  public long receivedBytes() {
    return receivedBytes;
  }

  /**
   * Receives and sends what it can, and returns 0 if that was nothing. If the listener throws,
   * {@link #end} the session.
   */
  public int step(Wire wire, long timeNanos) {
    nowNanos = timeNanos;
    int work = wire.poll(receiver);
    incoming.takeAll(listener);
    if (session != null && nowNanos - heardNanos > SILENCE_NANOS) {
      end("it has been silent for " + Quantities.text(SILENCE_NANOS));
    }
    if (session == null && hello == null && Math.abs(nowNanos - askedNanos) >= HELLO_EVERY_NANOS) {
      askedNanos = nowNanos;
      hello = new Hello(VERSION, offer, new byte[Hello.NONCE_BYTES]);
    }
    return work + flush(wire);
  }

  /** Sends what it can, and returns how many messages that was. */
  public int flush(Wire wire) {
    if (hello != null) {
      hello.write(greeting, key);
      // The end of a handshake is not asked for again, so only that waits for room.
      if (!wire.offer(greeting, Hello.BYTES) && session != null) {
        return 0;
      }
      hello = null;
    }
    Blob bytes = outgoing.bytes();
    int count = 0;
    for (; session != null && bytes.size() > 0 && count < MESSAGES_PER_STEP; count++) {
      if (waitingBytes == 0) {
        int room = Math.min(wire.maxBytes(), MAX_MESSAGE_BYTES) - Sealing.EXTRA_BYTES;
        int textBytes = (int) Math.min(room, bytes.size() - sealedBytes);
        session.seal(bytes.address() + sealedBytes, textBytes, message);
        sealedBytes += textBytes;
        waitingBytes = textBytes + Sealing.EXTRA_BYTES;
      }
      if (!wire.offer(message, waitingBytes)) {
        break;
      }
      sentBytes += waitingBytes;
      waitingBytes = 0;
      if (sealedBytes == bytes.size()) {
        bytes.clear();
        sealedBytes = 0;
      }
    }
    return count;
  }

  private void receive(long address, int bytes) {
    int textBytes = bytes - Sealing.EXTRA_BYTES;
    if (bytes == Hello.BYTES && Memory.getLong(address) == Hello.MAGIC) {
      greet(Hello.read(address, key));
    } else if (textBytes <= 0) {
      listener.refused(FOREIGN);
    } else if (session != null) {
      switch (session.open(address, textBytes, incoming.bytes().room(textBytes))) {
        case OPENED -> {
          var _ = incoming.bytes().claim(textBytes);
          heardNanos = nowNanos;
          receivedBytes += bytes;
        }
        case FORGED -> listener.refused("it was changed on the way, or is not the peer's");
        case EARLY -> end("a message was lost");
        case STALE -> {}
      }
    }
  }

  private void greet(@Nullable Hello heard) {
    if (heard == null) {
      listener.refused("its sender has another --replication-key");
    } else if (heard.version() != VERSION) {
      listener.refused(
          "its sender speaks version %s of the protocol, and this NFork version %d"
              .formatted(Integer.toUnsignedString(heard.version()), VERSION));
    } else if (Arrays.equals(heard.own(), offer)
        || (session != null && Arrays.equals(heard.own(), session.theirs))) {
      // It is our own, or it has been overtaken.
    } else if (Arrays.equals(heard.echo(), offer)) {
      end("it has started afresh");
      session = new Sealing(key, offer, heard.own(), gcm);
      hello = new Hello(VERSION, offer, heard.own());
      offer = newNonce();
      heardNanos = nowNanos;
      listener.opened();
    } else if (heard.isOpening() && hello == null) {
      hello = new Hello(VERSION, offer, heard.own());
    }
  }

  /**
   * Ends the session, if there is one, with all that was on its way. The next step asks for
   * another.
   */
  public void end(String why) {
    if (session != null) {
      session = null;
      hello = null;
      outgoing.bytes().clear();
      incoming.bytes().clear();
      sealedBytes = 0;
      waitingBytes = 0;
      askedNanos = nowNanos - HELLO_EVERY_NANOS;
      listener.closed(why);
    }
  }

  @Override
  public void close() {
    try (memory;
        outgoing;
        incoming) {
      end("this end is stopping");
    }
  }
}

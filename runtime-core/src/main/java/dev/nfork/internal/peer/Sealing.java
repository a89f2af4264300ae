package dev.nfork.internal.peer;

import dev.nfork.AesKey;
import dev.nfork.internal.gcm.Gcm;
import dev.nfork.internal.memory.Memory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * One session's messages, under AES-256-GCM. The head is authenticated, and its number is the IV.
 *
 * <pre>
 * | the start of the receiver's nonce: 8 | number, from 0: 8 | encrypted bytes | tag: 16 |
 * </pre>
 */
final class Sealing {
  private static final int HEAD_BYTES = 16;
  static final int EXTRA_BYTES = HEAD_BYTES + Gcm.TAG_BYTES;

  enum Outcome {
    OPENED,
    /** It is of another session, or has come before. */
    STALE,
    FORGED,
    /** It is genuine, but one before it was lost. */
    EARLY
  }

  final byte[] theirs;
  private final Gcm gcm;
  private final AesKey outbound;
  private final AesKey inbound;
  private final long ownName;
  private final long theirName;
  private long sent;
  private long received;

  Sealing(PairKey key, byte[] own, byte[] theirs, Gcm gcm) {
    this.theirs = theirs;
    this.gcm = gcm;
    outbound = key.streamKey(own, theirs);
    inbound = key.streamKey(theirs, own);
    ownName = ByteBuffer.wrap(own).order(ByteOrder.LITTLE_ENDIAN).getLong();
    theirName = ByteBuffer.wrap(theirs).order(ByteOrder.LITTLE_ENDIAN).getLong();
  }

  /** The message is {@link #EXTRA_BYTES} longer than the text. */
  void seal(long text, int textBytes, long message) {
    Memory.putLong(message, theirName);
    Memory.putLong(message + Long.BYTES, sent);
    gcm.seal(outbound, sent++, message, HEAD_BYTES, text, textBytes);
  }

  Outcome open(long message, int textBytes, long text) {
    long number = Memory.getLong(message + Long.BYTES);
    if (Memory.getLong(message) != ownName || number < received) {
      return Outcome.STALE;
    } else if (!gcm.open(inbound, number, message, HEAD_BYTES, text, textBytes)) {
      return Outcome.FORGED;
    } else if (number != received) {
      return Outcome.EARLY;
    }
    received++;
    return Outcome.OPENED;
  }
}

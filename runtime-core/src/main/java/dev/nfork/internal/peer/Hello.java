package dev.nfork.internal.peer;

import dev.nfork.internal.memory.Memory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.security.MessageDigest;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What the two ends say to agree on a session. It is the same in every version, and holds nothing
 * secret.
 *
 * <pre>
 * | magic: 8 | version: 4 | 0: 4 | the sender's nonce: 32 | the receiver's, or zeros: 32 | HMAC: 32 |
 * </pre>
 */
@SuppressWarnings("ArrayRecordComponent") // Nothing changes the arrays, or compares two of these.
record Hello(int version, byte[] own, byte[] echo) {
  static final int NONCE_BYTES = 32;
  static final int BYTES = 16 + 3 * NONCE_BYTES;

  /** "NFORKHI\n". */
  static final long MAGIC = 0x0A49_484B_524F_464EL;

  private static final int SIGNED_BYTES = BYTES - NONCE_BYTES;

  /** Null unless it was signed with this key. */
  static @Nullable Hello read(long address, PairKey key) {
    byte[] bytes = new byte[BYTES];
    Memory.copyToArray(address, bytes, 0, BYTES);
    if (!MessageDigest.isEqual(
        key.sign(Arrays.copyOf(bytes, SIGNED_BYTES)),
        Arrays.copyOfRange(bytes, SIGNED_BYTES, BYTES))) {
      return null;
    }
    return new Hello(
        ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getInt(Long.BYTES),
        Arrays.copyOfRange(bytes, 16, 16 + NONCE_BYTES),
        Arrays.copyOfRange(bytes, 16 + NONCE_BYTES, SIGNED_BYTES));
  }

  /** Whether it asks for a session, and answers no other hello. */
  boolean isOpening() {
    return Arrays.equals(echo, new byte[NONCE_BYTES]);
  }

  void write(long address, PairKey key) {
    byte[] signed =
        ByteBuffer.allocate(SIGNED_BYTES)
            .order(ByteOrder.LITTLE_ENDIAN)
            .putLong(MAGIC)
            .putInt(version)
            .putInt(0)
            .put(own)
            .put(echo)
            .array();
    Memory.buffer(address, BYTES).put(signed).put(key.sign(signed));
  }
}

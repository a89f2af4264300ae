package dev.nfork.internal.port;

/**
 * The hash that NICs use to choose a receive queue, and the key that NFork gives them.
 *
 * <p>The key repeats every 16 bits. So a 16-bit word adds the same to the hash wherever it stands
 * in the input: swapping source and destination changes nothing, and the hash depends only on the
 * XOR of the input's words, its <em>fold</em>. A worker finds the NIC's choice with a table
 * look-up, and never has to trust a hash that a driver reports.
 */
public final class Toeplitz {
  /**
   * Entry {@code i} of a NIC's redirection table holds {@code i % TABLE_ENTRIES % cores}. No NIC
   * that NFork steers with has a smaller table.
   */
  public static final int TABLE_ENTRIES = 128;

  private static final int KEY_PATTERN = 0x6D5A;

  private Toeplitz() {}

  /** The key, at the length that a NIC wants. */
  public static byte[] symmetricKey(int bytes) {
    byte[] key = new byte[bytes];
    for (int i = 0; i < bytes; i++) {
      key[i] = (byte) (i % 2 == 0 ? KEY_PATTERN >> 8 : KEY_PATTERN);
    }
    return key;
  }

  /** The hash, bit by bit. The key is at least four bytes longer than the input. */
  public static int hash(byte[] key, byte[] input) {
    int window = 0;
    for (int i = 0; i < Integer.BYTES; i++) {
      window = window << 8 | (key[i] & 0xFF);
    }
    int hash = 0;
    for (int i = 0; i < input.length; i++) {
      for (int bit = 7; bit >= 0; bit--) {
        hash ^= window & -(input[i] >> bit & 1);
        window = window << 1 | (key[i + Integer.BYTES] >> bit & 1);
      }
    }
    return hash;
  }

  /** The queue to which a redirection table entry, or a hash, leads. */
  public static int queueOf(int entry, int cores) {
    return (entry & (TABLE_ENTRIES - 1)) % cores;
  }
}

package dev.nfork.internal.hash;

/**
 * The eight slots of a hash bucket, as one byte each in a word: 0 for an empty slot, or else seven
 * bits of its key's hash with the top bit set. All eight are compared at once, with no branch to
 * mispredict. A set of slots is a word with the top bit of their bytes set.
 */
public final class Tags {
  public static final int SLOTS = 8;

  private static final long LOW_BITS = 0x0101010101010101L;
  private static final long HIGH_BITS = 0x8080808080808080L;

  /** The buckets of a table with more keys than this are taken to miss the cache. */
  public static final int CACHED_KEYS = 1 << 16;

  private Tags() {}

  /** Half-full buckets, of which about 2% overflow into the next. */
  public static int bucketsFor(int capacity) {
    return Math.ceilDiv(capacity, SLOTS / 2);
  }

  /** The occupied slots that may hold a key with this hash. */
  public static long matching(long tags, long hash) {
    long difference = tags ^ tagOf(hash) * LOW_BITS;
    return (difference - LOW_BITS) & ~difference & HIGH_BITS;
  }

  public static long empty(long tags) {
    return ~tags & HIGH_BITS;
  }

  public static boolean isEmpty(long tags, int slot) {
    return (tags >>> (slot * Byte.SIZE) & 0xFF) == 0;
  }

  /** The first of a set of slots; {@code slots & slots - 1} is the rest. */
  public static int first(long slots) {
    return Long.numberOfTrailingZeros(slots) >>> 3;
  }

  /** Where the first of a set of slots is in an array of ints; for no slot, where slot 0 is. */
  public static long firstIntOffset(long slots) {
    return Long.numberOfTrailingZeros(slots) >>> 1 & (SLOTS - 1L) * Integer.BYTES;
  }

  public static long with(long tags, int slot, long hash) {
    return tags | tagOf(hash) << (slot * Byte.SIZE);
  }

  public static long without(long tags, int slot) {
    return tags & ~(0xFFL << (slot * Byte.SIZE));
  }

  /** From bits that {@link KeyedHash#reduce} does not use. */
  private static long tagOf(long hash) {
    return (hash | 0x80) & 0xFF;
  }
}

package dev.nfork.internal.sets;

import dev.nfork.internal.hash.Lines;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;

/**
 * The entries of one core's live sets. An IPv6 session with 8 bytes of state fits one cache line:
 *
 * <pre>
 * | key: 16 | deadline: 8 | timeout and the key's meta word: 8 | state | wide key words |
 * </pre>
 *
 * Where only the wide words do not fit that line, they are in a second array, which IPv4 never
 * reads.
 */
final class SetTable {
  static final int NONE = -1;

  private static final int FIRST = 0;
  private static final int SECOND = 8;
  private static final int DEADLINE = 16;
  private static final int META = 24;
  private static final int STATE = 32;

  /** A timeout of over 52 days is kept in units of about a microsecond. */
  private static final long COARSE = 1L << SetKey.META_BITS;

  private static final int COARSE_SHIFT = 10;
  private static final int TIMEOUT_SHIFT = SetKey.META_BITS + 1;

  private final long base;
  private final int stride;
  private final boolean isSplit;
  private final long wideOffset;
  private final int capacity;
  private final FreeEntries free;
  private int size;

  SetTable(int capacity, int wideWords, int stateBytes, OffHeap memory) {
    this.capacity = capacity;
    free = new FreeEntries(capacity);
    int bytes = bytesPerEntry(wideWords, stateBytes);
    isSplit = STATE + stateBytes <= Memory.LINE_BYTES && bytes > Memory.LINE_BYTES;
    stride = isSplit ? Memory.LINE_BYTES : bytes;
    wideOffset = isSplit ? (long) capacity * stride : STATE + stateBytes;
    base = memory.allocate((long) capacity * bytes);
  }

  static int bytesPerEntry(int wideWords, int stateBytes) {
    return Math.toIntExact(Memory.wholeLines(STATE + (long) wideWords * Long.BYTES + stateBytes));
  }

  int size() {
    return size;
  }

  int capacity() {
    return capacity;
  }

  /** No entry from this one on is live. */
  int everUsed() {
    return free.everUsed();
  }

  long address(int entry) {
    return base + (long) entry * stride;
  }

  int indexOf(long entry) {
    return (int) ((entry - base) / stride);
  }

  long state(long entry) {
    return entry + STATE;
  }

  /** Loads the starts of these entries, and their wide words if asked to. */
  void load(Lines entries, int count, boolean withWideWords) {
    entries.load(count, 0);
    if (stride > Memory.LINE_BYTES) {
      entries.load(count, Memory.LINE_BYTES);
    }
    if (withWideWords && wideOffset >= stride) {
      entries.load(count, wideOffset);
    }
  }

  /** 0 if the entry is free. */
  static long deadline(long entry) {
    return Memory.getLong(entry + DEADLINE);
  }

  static void setDeadline(long entry, long deadline) {
    Memory.putLong(entry + DEADLINE, deadline);
  }

  /** The meta word of the set's first packet. */
  static int meta(long entry) {
    return (int) (Memory.getLong(entry + META) & (COARSE - 1));
  }

  static long timeout(long entry) {
    long word = Memory.getLong(entry + META);
    return (word & COARSE) == 0 ? word >>> TIMEOUT_SHIFT : (word >>> TIMEOUT_SHIFT) << COARSE_SHIFT;
  }

  static void setTimeout(long entry, int meta, long nanos) {
    long word =
        fits(nanos) ? nanos << TIMEOUT_SHIFT : (nanos >>> COARSE_SHIFT) << TIMEOUT_SHIFT | COARSE;
    Memory.putLong(entry + META, word | meta);
  }

  private static boolean fits(long nanos) {
    return nanos >>> (Long.SIZE - TIMEOUT_SHIFT) == 0;
  }

  /** A timeout as an entry keeps it. */
  static long asKept(long nanos) {
    return fits(nanos) ? nanos : nanos >>> COARSE_SHIFT << COARSE_SHIFT;
  }

  /** Copies some entries to the start of a table of the same kind. It is quick even uncompiled. */
  void copyTo(SetTable other, int first, int count) {
    Memory.copy(address(first), other.base, (long) count * stride);
    if (isSplit) {
      Memory.copy(
          address(first) + wideOffset, other.base + other.wideOffset, (long) count * stride);
    }
  }

  /** Whether an entry has the key. A free one may still have it. */
  boolean hasKey(long entry, SetKey key) {
    long difference =
        (Memory.getLong(entry + FIRST) ^ key.first)
            | (Memory.getLong(entry + SECOND) ^ key.second)
            | ((Memory.getLong(entry + META) ^ key.meta) & SetKey.IDENTITY);
    return difference == 0 && (!key.isWide() || hasWideWords(entry, key.wide));
  }

  private boolean hasWideWords(long entry, long[] wide) {
    long words = entry + wideOffset;
    long difference =
        (Memory.getLong(words) ^ wide[0])
            | (Memory.getLong(words + 8) ^ wide[1])
            | (Memory.getLong(words + 16) ^ wide[2]);
    return difference == 0
        && (wide.length == SetKey.IPV6_WORDS
            || (Memory.getLong(words + 24) == wide[3] && Memory.getLong(words + 32) == wide[4]));
  }

  void readKey(long entry, SetKey key) {
    key.first = Memory.getLong(entry + FIRST);
    key.second = Memory.getLong(entry + SECOND);
    key.meta = meta(entry);
    for (int i = 0; key.isWide() && i < key.wide.length; i++) {
      key.wide[i] = Memory.getLong(entry + wideOffset + (long) i * Long.BYTES);
    }
  }

  /** Takes a free entry, of which there must be one, and gives it a key. */
  int add(SetKey key) {
    int index = free.take();
    long entry = address(index);
    size++;
    Memory.putLong(entry + FIRST, key.first);
    Memory.putLong(entry + SECOND, key.second);
    for (int i = 0; key.isWide() && i < key.wide.length; i++) {
      Memory.putLong(entry + wideOffset + (long) i * Long.BYTES, key.wide[i]);
    }
    return index;
  }

  void free(int index) {
    long entry = address(index);
    setDeadline(entry, 0);
    free.give(index);
    size--;
  }
}

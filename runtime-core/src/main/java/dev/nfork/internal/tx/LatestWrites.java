package dev.nfork.internal.tx;

import org.jspecify.annotations.Nullable;

/**
 * One core's latest writes and pins, so that others can tell what they met. Only that core writes
 * here. Others read with no lock, so a rare entry is missed or mixed up.
 */
public final class LatestWrites {
  static final long ANY_VERSION = -1;

  private static final int ENTRIES = 2048;
  private static final int TAG = 0;
  private static final int OPERAND = 1;
  private static final int VERSION = 2;
  private static final int WORDS = 3;

  private final long[] words = new long[ENTRIES * WORDS];
  private final @Nullable Write[] writes = new Write[ENTRIES];

  /** Names a lock or a pin of a record. It holds no address, so that a simulation repeats. */
  static long tagOf(RecordSet<?> records, int index, boolean pinned) {
    return ((records.id + 1L) << Integer.SIZE | index) << 1 | (pinned ? 1 : 0);
  }

  /** {@code version} is the one that the write replaces. */
  @SuppressWarnings("ReferenceEquality") // Storing a reference costs a write barrier.
  void put(long tag, long version, long operand, Write write) {
    int entry = entryOf(tag);
    words[entry * WORDS + TAG] = tag;
    words[entry * WORDS + OPERAND] = operand;
    words[entry * WORDS + VERSION] = version;
    if (writes[entry] != write) {
      writes[entry] = write;
    }
  }

  @Nullable Write find(long tag, long version) {
    int entry = entryOf(tag);
    return words[entry * WORDS + TAG] == tag
            && (version == ANY_VERSION || words[entry * WORDS + VERSION] == version)
        ? writes[entry]
        : null;
  }

  /** That of the write which was just found. */
  long operandOf(long tag) {
    return words[entryOf(tag) * WORDS + OPERAND];
  }

  private static int entryOf(long tag) {
    return (int) ((tag * 0x9E3779B97F4A7C15L) >>> Long.numberOfLeadingZeros(ENTRIES - 1));
  }
}

package dev.nfork.internal.structures;

import dev.nfork.internal.hash.Tags;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.Prefetcher;
import dev.nfork.internal.tx.RecordSet;

/**
 * Where one core expects each packet's first two look-ups in a map to end. Java has no prefetch
 * instruction, but loads in a loop of their own overlap their misses. A look-up checks the entry's
 * key, so a wrong or stale hint costs only time.
 */
final class Hints implements Prefetcher {
  private static final int PER_PACKET = 2;
  private static final int SLOTS = PER_PACKET * Queues.BURST;
  private static final long TABLE_BYTES = (long) SLOTS * Long.BYTES;

  private final Buckets buckets;
  private final boolean isLarge;
  private final RecordSet<?> entries;

  /** The address of an entry per slot, and then a hash per slot. */
  private final long table;

  /** A bit per slot that has a hint for this burst. */
  private long used;

  @SuppressWarnings("UnusedVariable") // It keeps the loads from being optimised away.
  private long touched;

  Hints(Core core, Buckets buckets, RecordSet<?> entries) {
    this.buckets = buckets;
    this.entries = entries;
    isLarge = entries.array.count() > Tags.CACHED_KEYS;
    table = core.shared().memory().allocate(2 * TABLE_BYTES);
    for (int slot = 0; slot < SLOTS; slot++) {
      Memory.putLong(table + offsetOf(slot), entries.address(0));
    }
    core.addPrefetcher(this);
  }

  /** Keeps a hint, and returns the table for {@link #addressFor}. */
  long add(int position, long hash) {
    int first = position * PER_PACKET;
    int slot = first + (int) (used >>> first & 1);
    Memory.putLong(table + TABLE_BYTES + offsetOf(slot), hash);
    used |= 1L << slot;
    return table;
  }

  /** The entry that a packet's look-up number {@code lookUp} probably wants. */
  static long addressFor(long table, int position, int lookUp) {
    return Memory.getLong(table + offsetOf(position * PER_PACKET + lookUp));
  }

  @Override
  public void warm() {
    long slots = used;
    used = 0;
    long sum = 0;
    // The fewer instructions between two loads, the more of them are under way at once.
    for (long rest = isLarge ? slots : 0; rest != 0; rest &= rest - 1) {
      sum += buckets.touch(Memory.getLong(firstOf(rest) + TABLE_BYTES));
    }
    for (long rest = slots; rest != 0; rest &= rest - 1) {
      long at = firstOf(rest);
      Memory.putLong(at, entries.address(buckets.guess(Memory.getLong(at + TABLE_BYTES))));
    }
    for (long rest = slots; rest != 0; rest &= rest - 1) {
      sum += Memory.getLong(Memory.getLong(firstOf(rest)));
    }
    touched = sum;
  }

  private long firstOf(long slots) {
    return table + (long) Long.numberOfTrailingZeros(slots) * Long.BYTES;
  }

  private static long offsetOf(int slot) {
    return (long) (slot & (SLOTS - 1)) * Long.BYTES;
  }
}

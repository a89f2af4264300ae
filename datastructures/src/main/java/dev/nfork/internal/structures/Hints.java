package dev.nfork.internal.structures;

import dev.nfork.internal.hash.Lines;
import dev.nfork.internal.hash.Tags;
import dev.nfork.internal.jit.Stage;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.Hintable;
import dev.nfork.internal.program.Prefetcher;
import dev.nfork.internal.tx.RecordSet;

/**
 * Where one core expects each packet's first two look-ups in a map to end. A look-up checks the
 * entry's key, so a wrong or stale hint costs only time.
 */
final class Hints implements Prefetcher {
  private static final int SLOTS = Hintable.ByKey.PER_PACKET * Queues.BURST;
  private static final long FIRST_LOOK_UPS = (1L << Queues.BURST) - 1;
  private static final long TABLE_BYTES = (long) SLOTS * Long.BYTES;

  private final Buckets buckets;
  private final RecordSet<?> entries;
  private final boolean isLarge;
  private final Lines lines = new Lines(SLOTS);
  private final Stage loading = Stage.specialised(this::load);

  /**
   * The address of an entry per slot, and then a hash per slot. The slots are those of the packets'
   * first look-ups, and then of their second.
   */
  private final long table;

  /** A bit for each slot that has had a hint since the last {@link #warm}. */
  private long hinted;

  Hints(Core core, Buckets buckets, RecordSet<?> entries) {
    this.buckets = buckets;
    this.entries = entries;
    isLarge = entries.array.count() > Tags.CACHED_KEYS;
    table = core.shared().memory().allocate(2 * TABLE_BYTES);
    for (int slot = 0; slot < SLOTS; slot++) {
      Memory.putLong(addressOf(slot), entries.address(0));
    }
    core.addPrefetcher(this);
  }

  void add(int position, int ordinal, long hash) {
    int slot = slotOf(position, ordinal);
    Memory.putLong(addressOf(slot) + TABLE_BYTES, hash);
    hinted |= 1L << slot;
  }

  /** For hints that come in order, and do not say which look-up they are for. */
  int nextOrdinal(int position) {
    return (int) (hinted >>> slotOf(position, 0)) & 1;
  }

  /** The entry that a packet's look-up number {@code ordinal} probably wants. */
  long addressFor(int position, int ordinal) {
    return Memory.getLong(addressOf(slotOf(position, ordinal)));
  }

  @Override
  public void warm() {
    if (hinted != 0) {
      loading.run(0);
      hinted = 0;
    }
  }

  /**
   * Takes whole ranges of slots, with any stale ones between, as a list of the new ones costs more
   * than those do. A short burst has two ranges, far apart.
   */
  private int load(int unused) {
    long some = Long.bitCount(hinted) > Queues.BURST ? hinted : hinted & FIRST_LOOK_UPS;
    load(some);
    load(hinted ^ some);
    return unused;
  }

  private void load(long slots) {
    int from = Long.numberOfTrailingZeros(slots);
    int count = Long.SIZE - Long.numberOfLeadingZeros(slots) - from;
    long first = addressOf(from);
    if (isLarge) {
      for (int i = 0; i < count; i++) {
        lines.set(i, buckets.homeAddress(hashAt(first + (long) i * Long.BYTES)));
      }
      lines.load(count, 0);
    }
    for (int i = 0; i < count; i++) {
      long slot = first + (long) i * Long.BYTES;
      long entry = entries.address(buckets.guess(hashAt(slot)));
      Memory.putLong(slot, entry);
      lines.set(i, entry);
    }
    lines.load(count, 0);
  }

  private static long hashAt(long slotAddress) {
    return Memory.getLong(slotAddress + TABLE_BYTES);
  }

  private long addressOf(int slot) {
    return table + (long) slot * Long.BYTES;
  }

  private static int slotOf(int position, int ordinal) {
    return (ordinal * Queues.BURST + position) & (SLOTS - 1);
  }
}

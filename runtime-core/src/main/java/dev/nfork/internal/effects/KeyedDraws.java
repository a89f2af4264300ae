package dev.nfork.internal.effects;

import dev.nfork.internal.hash.SipHash;
import java.util.Arrays;
import java.util.List;
import org.agrona.collections.IntArrayList;

/**
 * One core's unpredictable numbers and IP ids. Both are counters under the run's secret key, so an
 * attempt that is undone can take them back, which the JDK's generators cannot.
 */
public final class KeyedDraws {
  /** Destinations share these by their hash, each at an offset of its own (RFC 7739, 5.3). */
  public static final int ID_COUNTERS = 1024;

  private static final int IDS = 1 << 16;

  private final SipHash draws;
  private final SipHash destinations;
  private final int core;
  private final int cores;
  private final int[] idCounters = new int[ID_COUNTERS];

  /** The counters that the open transaction has moved. */
  private final IntArrayList moved = new IntArrayList();

  private long committedDrawn;
  private long drawn;

  public KeyedDraws(SipHash secret, int core, int cores) {
    this.core = core;
    this.cores = cores;
    draws = new SipHash(secret.of(2L * core), secret.of(2L * core + 1));
    destinations = new SipHash(secret.of(-1), secret.of(-2));
  }

  long next() {
    return draws.of(drawn++);
  }

  /** Each core has every n-th id of a destination, so no two need to agree. */
  int nextIpId(long high, long low) {
    long hash = destinations.of(high == 0 ? low : destinations.of(high) ^ low);
    int counter = (int) (hash >>> 32) & (ID_COUNTERS - 1);
    moved.addInt(counter);
    int turn = Integer.remainderUnsigned(idCounters[counter]++, IDS / cores);
    return ((int) hash + turn * cores + core) & (IDS - 1);
  }

  void commit() {
    committedDrawn = drawn;
    moved.clear();
  }

  void rollBack() {
    drawn = committedDrawn;
    for (int i = 0; i < moved.size(); i++) {
      idCounters[moved.getInt(i)]--;
    }
    moved.clear();
  }

  /** What the committed transactions have used up. */
  public record Saved(long drawn, List<Integer> idCounters) {}

  Saved save() {
    return new Saved(committedDrawn, Arrays.stream(idCounters).boxed().toList());
  }

  void restore(Saved saved) {
    drawn = saved.drawn;
    Arrays.setAll(idCounters, saved.idCounters::get);
  }
}

package dev.nfork.internal.sim;

import dev.nfork.internal.memory.Memory;
import java.util.BitSet;
import org.agrona.collections.Long2ObjectHashMap;

/**
 * The cost model, in nanoseconds. It knows which cores hold each line of shared memory, and nothing
 * of what a handler computes, of cache sizes, or of queues on the interconnect. The profiler prices
 * with it what it cannot time on a real core.
 */
public final class Costs {
  /** Receiving, parsing and transmitting one packet. */
  public static final int PACKET = 15;

  /** Calling a handler. */
  static final int ATTEMPT = 10;

  /** A word on a line that the core holds. */
  static final int HIT = 2;

  /** A line that must come from another core, or be taken from others to be written. */
  public static final int TRANSFER = 50;

  /** One turn of a waiting loop. */
  static final int SPIN = 30;

  /** A worker's step that found no work. */
  static final int IDLE = 1_000;

  private static final class Line {
    final BitSet holders = new BitSet(Simulator.MAX_CORES);
    boolean everWritten;
  }

  private final Long2ObjectHashMap<Line> lines = new Long2ObjectHashMap<>();

  int ofAccess(int core, long address, boolean writes) {
    Line line = lines.computeIfAbsent(address / Memory.LINE_BYTES, (long _) -> new Line());
    boolean held = line.holders.get(core);
    boolean transfers =
        writes ? line.holders.cardinality() > (held ? 1 : 0) : !held && line.everWritten;
    if (writes) {
      line.holders.clear();
      line.everWritten = true;
    }
    line.holders.set(core);
    return transfers ? TRANSFER : HIT;
  }
}

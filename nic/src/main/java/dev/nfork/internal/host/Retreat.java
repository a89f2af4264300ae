package dev.nfork.internal.host;

import java.util.BitSet;
import java.util.List;

/**
 * Keeps threads off the CPUs of an NF's workers until it closes. When the other CPUs are busy, the
 * kernel would let those threads hold up a worker for milliseconds.
 */
public final class Retreat implements AutoCloseable {
  private static final int WORKERS_PER_COMPILER = 4;

  private final BitSet allowed = Affinity.ofCaller();
  private final String namePart;
  private final boolean hasMoved;

  private Retreat(String namePart, List<Integer> workers, int leastSpare) {
    this.namePart = namePart;
    BitSet spare = Affinity.without(allowed, workers);
    hasMoved = !spare.equals(allowed) && spare.cardinality() >= leastSpare;
    if (hasMoved) {
      Affinity.threads(namePart).forEach(thread -> Affinity.set(thread, spare));
    }
  }

  /** For a process that is not the NF's. */
  public static Retreat ofAllThreads(List<Integer> workers) {
    return new Retreat("", workers, 1);
  }

  /** The JIT compiles each worker's loop apart, so it stays where few CPUs are spare. */
  public static Retreat ofJit(List<Integer> workers) {
    return new Retreat(
        " CompilerThre", workers, Math.ceilDiv(workers.size(), WORKERS_PER_COMPILER));
  }

  @Override
  public void close() {
    if (hasMoved) {
      Affinity.threads(namePart).forEach(thread -> Affinity.set(thread, allowed));
    }
  }
}

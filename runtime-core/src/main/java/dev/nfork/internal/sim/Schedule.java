package dev.nfork.internal.sim;

/**
 * How virtual cores are interleaved.
 *
 * @param erratic whether cores stall at random and meet conflicts that no other core caused, to
 *     reach rare interleavings; otherwise they follow the cost model
 * @param conflictAtAccess if positive, each transaction's records are rewritten with the same
 *     values, as if by another core, just before its shared access of this number
 */
public record Schedule(long seed, boolean erratic, int conflictAtAccess) {
  public static Schedule timed() {
    return new Schedule(0, false, 0);
  }

  public static Schedule erratic(long seed) {
    return new Schedule(seed, true, 0);
  }
}

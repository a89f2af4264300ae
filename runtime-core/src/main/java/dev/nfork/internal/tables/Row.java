package dev.nfork.internal.tables;

import dev.nfork.internal.layout.Column;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.text.Quantities;
import java.util.List;

/**
 * The places in a row, which is part of the state file's format.
 *
 * <pre>
 * | deadline: 8 | timeout: 8 | key | value |
 * </pre>
 */
public final class Row {
  /** In nanoseconds since 1970; or {@link #NEVER}, or {@link #FREE}. */
  public static final int DEADLINE = 0;

  public static final int TIMEOUT = 8;
  public static final int KEY = 16;

  public static final long NEVER = Long.MAX_VALUE;

  /** The deadline of an allocator's free index. Such rows are in the order of their reuse. */
  public static final long FREE = 0;

  /** The key of a table that has numbered records. */
  public static final List<Column> INDEX =
      List.of(Column.of("index", Column.Type.INT, 0, Integer.SIZE));

  private Row() {}

  public static long deadline(long row) {
    return Memory.getLong(row + DEADLINE);
  }

  public static long timeout(long row) {
    return Memory.getLong(row + TIMEOUT);
  }

  public static int index(long row) {
    return Memory.getInt(row + KEY);
  }

  public static void setTimes(long row, long deadline, long timeout) {
    Memory.putLong(row + DEADLINE, deadline);
    Memory.putLong(row + TIMEOUT, timeout);
  }

  public static void setIndex(long row, int index) {
    Memory.putLong(row + KEY, index);
  }

  /** Whether a timeout stands for "never". A packet set's has lost its lowest bits. */
  public static boolean isForever(long timeoutNanos) {
    return timeoutNanos > Quantities.FOREVER_NANOS / 2;
  }

  /** The deadline of an entry whose timeout changes, counted from its last use if that is known. */
  public static long retimed(long deadline, long oldTimeout, long newTimeout, long nowNanos) {
    return Math.max(1, (deadline == NEVER ? nowNanos : deadline - oldTimeout) + newTimeout);
  }

  /**
   * Whether a standby is to hear of a deadline that has merely moved. It hears when the deadline
   * passes a multiple of the grain, a power of two between an eighth and a quarter of the timeout.
   */
  public static boolean passesGrain(long before, long after, long timeout) {
    return (before ^ after) >= grainOf(timeout);
  }

  /**
   * The latest that a row's deadline can have been at some time, for a standby that has heard that
   * much. Rounding keeps order: an entry that is refreshed with another, and has as long a timeout,
   * still outlives it.
   */
  public static long latestDeadline(long row, long atNanos) {
    long heard = deadline(row);
    return Math.max(heard, Math.min(heard | (grainOf(timeout(row)) - 1), atNanos + timeout(row)));
  }

  private static long grainOf(long timeout) {
    return Long.highestOneBit(timeout >>> 2 | 1);
  }
}

package dev.nfork.internal.epochs;

import dev.nfork.internal.memory.Memory;

/**
 * One slot's change, in a writer's log and in the stream alike. It holds a whole {@link Row}, or
 * only the deadline with which a row starts.
 *
 * <pre>
 * | twice the table's position, plus 1 for a whole row: 4 | slot: 4 | deadline: 8 | the rest of a whole row |
 * </pre>
 */
public final class Cell {
  public static final int HEAD_BYTES = 8;
  public static final int SHORT_BYTES = HEAD_BYTES + Long.BYTES;

  /** The table of a short cell that a whole one has replaced. It never leaves a log. */
  static final int VOID = -1;

  private Cell() {}

  public static int table(long cell) {
    return Memory.getInt(cell) >> 1;
  }

  public static boolean isWhole(long cell) {
    return (Memory.getInt(cell) & 1) != 0;
  }

  public static int slot(long cell) {
    return Memory.getInt(cell + Integer.BYTES);
  }

  public static long row(long cell) {
    return cell + HEAD_BYTES;
  }

  static void setHead(long cell, int table, boolean isWhole, int slot) {
    Memory.putLong(
        cell, (long) slot << 32 | Integer.toUnsignedLong(table << 1 | (isWhole ? 1 : 0)));
  }
}

package dev.nfork.internal.epochs;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.tables.Changes;
import dev.nfork.internal.tables.Row;

/**
 * One writer's changes to one table. Each slot has a mark, which all writers share: the epoch in
 * which it last changed, and where its cell is. A later change in that epoch overwrites the cell,
 * in whichever writer's log it is. So a slot is sent once however often it changes, and a log is
 * complete the moment that its epoch closes.
 *
 * @param arena where all the logs are
 */
record Marks(Writer writer, long arena, long marks, int table, int rowBytes) implements Changes {
  /** The rest of a mark holds the epochs of 20 years. */
  private static final int PLACE_BITS = 28;

  static final long MAX_ARENA_BYTES = (long) Long.BYTES << PLACE_BITS;

  @Override
  public long row(int slot) {
    long cell = cellOf(slot);
    if (cell != NONE && Cell.isWhole(cell)) {
      return Cell.row(cell);
    } else if (cell != NONE) {
      Cell.setHead(cell, Cell.VOID, /* isWhole= */ false, slot);
    }
    return add(slot, /* isWhole= */ true);
  }

  @Override
  public long notedRow(int slot) {
    long cell = cellOf(slot);
    return cell != NONE && Cell.isWhole(cell) ? Cell.row(cell) : NONE;
  }

  @Override
  public void deadline(int slot, long deadline) {
    long cell = cellOf(slot);
    long row = cell != NONE ? Cell.row(cell) : add(slot, /* isWhole= */ false);
    if (row != NONE) {
      Memory.putLong(row + Row.DEADLINE, deadline);
    }
  }

  private long cellOf(int slot) {
    if (writer.open == null) {
      return NONE;
    }
    long place = Memory.getLong(marks + (long) slot * Long.BYTES) ^ epochBits();
    return place >>> PLACE_BITS == 0 ? arena + place * Long.BYTES : NONE;
  }

  /** Returns the new cell's row. */
  private long add(int slot, boolean isWhole) {
    Log log = writer.open;
    long cell =
        log == null
            ? Log.NO_ROOM
            : log.add(isWhole ? Cell.HEAD_BYTES + rowBytes : Cell.SHORT_BYTES);
    if (cell == Log.NO_ROOM) {
      return NONE;
    }
    Cell.setHead(cell, table, isWhole, slot);
    Memory.putLong(marks + (long) slot * Long.BYTES, epochBits() | (cell - arena) >>> 3);
    return Cell.row(cell);
  }

  private long epochBits() {
    return Epochs.numberOf(writer.epoch) << PLACE_BITS;
  }
}

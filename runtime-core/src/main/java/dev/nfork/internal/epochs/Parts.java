package dev.nfork.internal.epochs;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.stored.Blob;
import dev.nfork.internal.tables.Errands;
import dev.nfork.internal.tables.Table;

/**
 * A {@code Distributed}'s parts as of the last cut. A standby may have other cores, so it gets
 * their merged value.
 */
final class Parts {
  private final int position;
  private final Errands errands;
  private final Table.Merged table;
  private final int rowBytes;
  private final long rows;
  private boolean hasChanged;

  Parts(int position, Errands errands, Table.Merged table, int cores, OffHeap memory) {
    this.position = position;
    this.errands = errands;
    this.table = table;
    rowBytes = table.shape().rowBytes();
    rows = memory.allocate((long) cores * rowBytes);
  }

  void put(int part, long row) {
    Memory.copyWords(row, rows + (long) part * rowBytes, rowBytes);
    hasChanged = true;
  }

  void addIfChanged(Blob cells) {
    if (hasChanged) {
      hasChanged = false;
      long cell = cells.claim((long) Cell.HEAD_BYTES + rowBytes);
      Cell.setHead(cell, position, /* isWhole= */ true, 0);
      table.merge(errands, rows, Cell.row(cell));
    }
  }
}

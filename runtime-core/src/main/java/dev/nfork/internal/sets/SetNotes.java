package dev.nfork.internal.sets;

import dev.nfork.internal.tables.Changes;

/**
 * Notes for a standby what one core does to its entries. Their slots come after those of earlier
 * cores.
 */
record SetNotes(SetTable table, int firstSlot, SetWriter writer, Changes changes) {
  void added(long entry) {
    long row = changes.row(slotOf(entry));
    if (row != Changes.NONE) {
      var _ = writer.toRow(table, entry, row);
    }
  }

  /** Its state or its timeout. */
  void changed(long entry) {
    long row = changes.notedRow(slotOf(entry));
    if (row == Changes.NONE) {
      added(entry);
    } else {
      writer.update(table, entry, row);
    }
  }

  /** Only its deadline has changed, which is how an entry is freed too. */
  void movedSlowly(long entry) {
    changes.deadline(slotOf(entry), SetTable.deadline(entry));
  }

  private int slotOf(long entry) {
    return firstSlot + table.indexOf(entry);
  }
}

package dev.nfork.internal.sets;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.tables.Row;

/** Writes entries of a {@link SetTable} as rows, for one thread. */
final class SetWriter {
  private final KeyColumns keys;
  private final int stateBytes;
  private final SetKey key;

  SetWriter(SetRules rules, KeyColumns keys, int stateBytes) {
    this.keys = keys;
    this.stateBytes = stateBytes;
    key = new SetKey(rules);
  }

  /** Returns false if the entry is free. */
  boolean toRow(SetTable table, long entry, long row) {
    if (SetTable.deadline(entry) == 0) {
      return false;
    }
    table.readKey(entry, key);
    keys.write(key, row + Row.KEY);
    update(table, entry, row);
    return true;
  }

  /** For a row that has the entry's key. */
  void update(SetTable table, long entry, long row) {
    Row.setTimes(row, SetTable.deadline(entry), SetTable.timeout(entry));
    Memory.copyWords(table.state(entry), row + Row.KEY + keys.bytes, stateBytes);
  }
}

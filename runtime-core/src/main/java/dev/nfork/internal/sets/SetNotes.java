package dev.nfork.internal.sets;

import dev.nfork.internal.layout.View;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.tables.Changes;

/**
 * Notes for a standby what one core does to its entries. Their slots come after those of earlier
 * cores.
 */
final class SetNotes {
  private static final int MAX_COMPARED_WORDS = 4;

  private final SetTable table;
  private final int firstSlot;
  private final int stateWords;
  private final SetWriter writer;

  /** Set before the first packet. A state that is restored earlier finds no set to remove. */
  @SuppressWarnings("NullAway.Init")
  Changes changes;

  SetNotes(SetTable table, int core, SetRules rules, int stateBytes) {
    this.table = table;
    firstSlot = core * table.capacity();
    stateWords = stateBytes / Long.BYTES;
    writer = new SetWriter(rules, new KeyColumns(rules), stateBytes);
  }

  /**
   * Stores a state, and says whether that has changed it. The JIT drops the stores of fields that a
   * handler has left alone, but not their comparisons. So a small state is compared by its words.
   */
  boolean store(View<?> view, long state) {
    if (stateWords > MAX_COMPARED_WORDS) {
      boolean differs = view.differs(state);
      if (differs) {
        view.store(state);
      }
      return differs;
    }
    long first = word(state, 0);
    long second = word(state, 1);
    long third = word(state, 2);
    long fourth = word(state, 3);
    view.store(state);
    return ((first ^ word(state, 0))
            | (second ^ word(state, 1))
            | (third ^ word(state, 2))
            | (fourth ^ word(state, 3)))
        != 0;
  }

  private long word(long state, int number) {
    return number < stateWords ? Memory.getLong(state + (long) number * Long.BYTES) : 0;
  }

  void addedSlowly(long entry) {
    long row = changes.row(slotOf(entry));
    if (row != Changes.NONE) {
      var _ = writer.toRow(table, entry, row);
    }
  }

  /** Its state or its timeout. */
  void changed(long entry) {
    long row = changes.notedRow(slotOf(entry));
    if (row == Changes.NONE) {
      addedSlowly(entry);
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

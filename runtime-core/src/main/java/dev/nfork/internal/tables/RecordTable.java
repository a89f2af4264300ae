package dev.nfork.internal.tables;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.tx.RecordArray;
import java.util.function.LongPredicate;

/** Numbered records that never expire: a vector's, or one array of a user's own structure. */
public final class RecordTable implements Table {
  private final TableShape shape;
  private final RecordArray array;

  /** Whether a value is as a new one, so that a smaller table loses nothing without it. */
  private final LongPredicate isNew;

  /** The shape's value is all of a record after its version. */
  public RecordTable(TableShape shape, RecordArray array, LongPredicate isNew) {
    this.shape = shape;
    this.array = array;
    this.isNew = isNew;
  }

  @Override
  public TableShape shape() {
    return shape;
  }

  @Override
  public long used() {
    return array.count();
  }

  @Override
  public void copyRows(Errands errands, Sink sink) {
    for (int index = 0; index < array.count(); index++) {
      copyRow(index, sink);
    }
  }

  private void copyRow(int index, Sink sink) {
    long row = sink.next();
    array.copyCommitted(index, 0, row + shape.valueOffset(), shape.valueBytes());
    if (!Memory.isZero(row + shape.valueOffset(), shape.valueBytes())) {
      Row.setTimes(row, Row.NEVER, 0);
      Row.setIndex(row, index);
      sink.add();
    }
  }

  /** The records past the saved table's end stay as the init handler left them. */
  @Override
  public Loader replaceWith(TableShape saved) {
    array.clear(0, Math.min(saved.capacity(), array.count()));
    return row -> {
      long value = row + shape.valueOffset();
      if (Row.index(row) >= array.count()) {
        return isNew.test(value) ? Loader.Outcome.ADDED : Loader.Outcome.NO_ROOM;
      }
      Memory.copyWords(value, array.addressOfWord(Row.index(row), 0), shape.valueBytes());
      return Loader.Outcome.ADDED;
    };
  }
}

package dev.nfork.internal.tables;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.tx.RecordArray;
import dev.nfork.internal.tx.RecordSet;
import java.util.function.LongPredicate;

/** Numbered records that never expire: a vector's, or one array of a user's own structure. */
public final class RecordTable implements Table.Shared {
  private final TableShape shape;
  private final RecordSet<?> records;
  private final RecordArray array;

  /** Whether a value is as a new one, so that a smaller table loses nothing without it. */
  private final LongPredicate isNew;

  /** The shape's value is all of a record after its version. */
  public RecordTable(TableShape shape, RecordSet<?> records, LongPredicate isNew) {
    this.shape = shape;
    this.records = records;
    array = records.array;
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
  public Cursor cursor(Errands errands) {
    return new IndexCursor(
        1,
        _ -> 0,
        _ -> array.count(),
        (index, row) -> {
          array.copyCommitted(index, 0, row + shape.valueOffset(), shape.valueBytes());
          return complete(index, row);
        });
  }

  @Override
  public void reportTo(Changes changes) {
    records.watchWith(
        (index, words, _) -> {
          long row = changes.row(index);
          if (row != Changes.NONE) {
            Memory.copyWords(words, row + shape.valueOffset(), shape.valueBytes());
            var _ = complete(index, row);
          }
        });
  }

  /** Gives a value the rest of its row, and says whether the table has that row. */
  private boolean complete(int index, long row) {
    boolean isThere =
        !shape.kind().isDense() || !Memory.isZero(row + shape.valueOffset(), shape.valueBytes());
    Row.setTimes(row, isThere ? Row.NEVER : Row.FREE, 0);
    Row.setIndex(row, index);
    return isThere;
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

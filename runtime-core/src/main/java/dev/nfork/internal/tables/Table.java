package dev.nfork.internal.tables;

import java.util.function.LongPredicate;

/** All the packet sets, or one structure, as {@link Row}s. */
public interface Table {
  /** Takes a table's rows, one at a time. */
  interface Sink {
    /** Where to write the next row. */
    long next();

    /** Keeps the row that has been written there, which is of this {@linkplain Changes slot}. */
    void add(int slot);
  }

  /** A walk over a table's slots. */
  interface Cursor extends AutoCloseable {
    /**
     * Gives out the rows of the next few, which it has just read. Returns false once none is left.
     */
    boolean copySome(Sink sink);

    @Override
    default void close() {}
  }

  /** One writer's view of a structure. */
  interface Shared extends Table {
    /** Has that writer note its changes. Its transaction must have a journal. */
    void reportTo(Changes changes);
  }

  /**
   * A table whose one row is merged from a part for each core. Its cursor and its changes are of
   * the parts.
   */
  interface Merged extends Shared {
    /** Takes a row for each part, one after another. */
    void merge(Errands errands, long parts, long row);
  }

  /** Fills a table while no worker runs. */
  interface Loader {
    enum Outcome {
      ADDED,
      /** An earlier row has the same key, and stays. */
      DUPLICATE,
      NO_ROOM
    }

    /** Takes a row of the table's own shape. */
    Outcome add(long row);

    /** An address that adding a row is likely to miss the cache at, or else the row's own. */
    default long lineFor(long row) {
      return row;
    }

    /** Comes after the last row. */
    default void finish() {}
  }

  TableShape shape();

  /** How many entries are in use. Any thread may ask, and gets a recent answer. */
  long used();

  /**
   * Gives out every row, overdue ones too. While the run goes on, each row is as one transaction
   * left it, but an entry that comes or goes meanwhile may be missed.
   */
  default void copyRows(Errands errands, Sink sink) {
    try (Cursor cursor = cursor(errands)) {
      while (cursor.copySome(sink)) {}
    }
  }

  /** The same in steps, and without an allocator's free indexes. */
  Cursor cursor(Errands errands);

  /** Removes what the table holds, for the rows of a saved one. */
  Loader replaceWith(TableShape saved);

  /**
   * For a table that {@linkplain TableShape.Kind#expires expires}: ends each entry whose row passes
   * a test, as if it had expired, and returns how many there were.
   *
   * @param scratch room for a row
   */
  default long expire(Errands errands, LongPredicate test, long scratch) {
    throw new UnsupportedOperationException(shape().name() + " has no entries that expire");
  }

  /** Gives each entry that has an earlier default timeout the present one. */
  default void retime(Errands errands, long oldTimeoutNanos) {}
}

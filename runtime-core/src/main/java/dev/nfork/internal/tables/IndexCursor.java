package dev.nfork.internal.tables;

import java.util.function.IntUnaryOperator;

/** Walks ranges of records, in order. */
public final class IndexCursor implements Table.Cursor {
  private static final int STEP = 64;

  private final int ranges;
  private final IntUnaryOperator startOf;
  private final IntUnaryOperator sizeOf;
  private final Reader reader;
  private int range = -1;
  private int next;
  private int end;

  /** Copies records to rows. */
  public interface Reader {
    /** Returns false if the record has no row. */
    boolean toRow(int index, long row);
  }

  /** A range's size is read when the walk gets there. */
  public IndexCursor(int ranges, IntUnaryOperator startOf, IntUnaryOperator sizeOf, Reader reader) {
    this.ranges = ranges;
    this.startOf = startOf;
    this.sizeOf = sizeOf;
    this.reader = reader;
  }

  @Override
  public boolean copySome(Table.Sink sink) {
    while (next == end && range + 1 < ranges) {
      next = startOf.applyAsInt(++range);
      end = next + sizeOf.applyAsInt(range);
    }
    int first = next;
    for (int stop = Math.min(end, first + STEP); next < stop; next++) {
      if (reader.toRow(next, sink.next())) {
        sink.add(next);
      }
    }
    return next > first;
  }
}

package dev.nfork.internal.show;

import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.stored.Chunk;
import dev.nfork.internal.stored.Header;
import dev.nfork.internal.tables.Row;
import dev.nfork.internal.tables.TableShape;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** Picks the rows to show from chunks that come in the order of their tables. */
public final class Listing {
  /** Where rows go. */
  public interface Output {
    /** {@code leftNanos} is null for a row that does not expire. */
    void row(
        String table,
        Map<String, @Nullable Object> key,
        @Nullable Object value,
        @Nullable Long leftNanos);
  }

  private final Header header;
  private final Selection selection;
  private final long limit;
  private final Output output;
  private final Iterator<Integer> coming;
  private int table = -1;
  private List<Cell> cells = List.of();

  /** In a table whose zeros are left out, the first index that has not been seen. */
  private int nextIndex;

  private long shown;

  public Listing(Header header, Selection selection, long limit, Output output) {
    this.header = header;
    this.selection = selection;
    this.limit = limit;
    this.output = output;
    coming = selection.tables().iterator();
  }

  public boolean wantsMore() {
    return shown < limit;
  }

  public void add(Chunk chunk) {
    if (!selection.tables().contains(chunk.table())) {
      return;
    }
    while (table < chunk.table()) {
      nextTable();
    }
    TableShape shape = header.tables().get(chunk.table());
    LongPredicate test = selection.testOf(table);
    for (int i = 0; i < chunk.rows() && table == chunk.table() && wantsMore(); i++) {
      long row = chunk.row(i);
      if (shape.kind().isDense()) {
        showZerosBefore(Row.index(row));
        nextIndex = Row.index(row) + 1;
      }
      if (Row.deadline(row) > header.savedNanos() && test.test(row)) {
        show(shape, row);
      }
    }
  }

  /** Returns how many rows were shown. */
  public long finish() {
    while (table < Integer.MAX_VALUE) {
      nextTable();
    }
    return shown;
  }

  private void nextTable() {
    if (table >= 0) {
      TableShape shape = header.tables().get(table);
      showZerosBefore(shape.kind().isDense() ? shape.capacity() : 0);
      for (Header.Ref ref : header.refs()) {
        if (ref.name().equals(shape.name()) && wantsMore()) {
          output.row(ref.name(), Map.of(), ref.value(), null);
          shown++;
        }
      }
    }
    table = coming.hasNext() ? coming.next() : Integer.MAX_VALUE;
    cells = table == Integer.MAX_VALUE ? List.of() : Cell.of(header.tables().get(table));
    nextIndex = 0;
  }

  /** They would drown the rest, so they are shown only for a table that is asked for. */
  private void showZerosBefore(int end) {
    if (selection.namesTable() && nextIndex < end) {
      TableShape shape = header.tables().get(table);
      try (OffHeap memory = new OffHeap()) {
        long row = memory.allocate(shape.rowBytes());
        Row.setTimes(row, Row.NEVER, 0);
        for (; nextIndex < end && wantsMore(); nextIndex++) {
          Row.setIndex(row, nextIndex);
          if (selection.testOf(table).test(row)) {
            show(shape, row);
          }
        }
      }
    }
  }

  private void show(TableShape shape, long row) {
    if (wantsMore()) {
      Map<String, @Nullable Object> key = new LinkedHashMap<>();
      Map<String, @Nullable Object> value = new LinkedHashMap<>();
      for (Cell cell : cells) {
        if (cell.isIn(shape, row)) {
          (cell.isKey() ? key : value).put(cell.name(), cell.value(row));
        }
      }
      long left = Row.deadline(row) - header.savedNanos();
      output.row(shape.name(), key, value, Row.isForever(left) ? null : left);
      shown++;
    }
  }
}

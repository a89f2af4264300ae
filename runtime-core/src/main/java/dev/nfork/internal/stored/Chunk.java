package dev.nfork.internal.stored;

import dev.nfork.internal.layout.Bounded;
import dev.nfork.internal.layout.Column;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.tables.Row;
import dev.nfork.internal.tables.TableShape;
import dev.nfork.internal.text.Quantities;
import java.util.List;
import java.util.function.LongPredicate;

/** Rows of one table, in memory. */
public record Chunk(int table, long firstRow, int rows, int rowBytes) {
  /**
   * Reads what {@link Chunks} wrote, from at most so many bytes.
   *
   * @throws IllegalArgumentException if a row is not there, or could not be one of its table's
   */
  public static Chunk at(long address, long bytes, Header header) {
    int table = bytes < Chunks.HEAD_BYTES ? -1 : Memory.getInt(address);
    if (table < 0 || table >= header.tables().size()) {
      throw new IllegalArgumentException("it has rows of no table");
    }
    TableShape shape = header.tables().get(table);
    Chunk chunk =
        new Chunk(
            table,
            address + Chunks.HEAD_BYTES,
            Memory.getInt(address + Integer.BYTES),
            shape.rowBytes());
    if (chunk.rows < 0 || chunk.bytes() > bytes) {
      throw new IllegalArgumentException("the rows of " + shape.name() + " go past its end");
    }
    LongPredicate isSound = soundRowsOf(shape);
    for (int i = 0; i < chunk.rows; i++) {
      if (!isSound.test(chunk.row(i))) {
        throw new IllegalArgumentException("a row of " + shape.name() + " is impossible");
      }
    }
    return chunk;
  }

  /** Tests whether a row could be one of a table's. */
  public static LongPredicate soundRowsOf(TableShape shape) {
    Column[] ofKey = withLengths(shape.key());
    Column[] ofValue = withLengths(shape.value());
    return row ->
        lengthsFit(ofKey, row + Row.KEY)
            && lengthsFit(ofValue, row + shape.valueOffset())
            && isSound(row, shape);
  }

  private static Column[] withLengths(List<Column> columns) {
    return columns.stream()
        .filter(column -> column.type() == Column.Type.BYTES || column.type().isBounded())
        .toArray(Column[]::new);
  }

  private static boolean lengthsFit(Column[] columns, long base) {
    for (Column column : columns) {
      int length = Memory.getInt(column.start(base));
      if (length > column.size() || length < (column.type().isBounded() ? Bounded.NULL : 0)) {
        return false;
      }
    }
    return true;
  }

  private static boolean isSound(long row, TableShape shape) {
    boolean isIndex = Integer.compareUnsigned(Row.index(row), shape.capacity()) < 0;
    boolean isLease =
        Row.deadline(row) > 0
            && Row.timeout(row) > 0
            && Row.timeout(row) <= Quantities.FOREVER_NANOS;
    return switch (shape.kind()) {
      case PACKET_SET -> isLease && Memory.getUint8(row + Row.KEY) < shape.sets().size();
      case MAP -> isLease;
      case ALLOCATOR -> isIndex && (isLease || Row.deadline(row) == Row.FREE);
      case VECTOR, DISTRIBUTED, RECORDS -> isIndex;
      case REF -> false;
    };
  }

  public long row(int number) {
    return firstRow + (long) number * rowBytes;
  }

  long bytes() {
    return Chunks.HEAD_BYTES + (long) rows * rowBytes;
  }
}

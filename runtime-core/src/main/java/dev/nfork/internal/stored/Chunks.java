package dev.nfork.internal.stored;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.tables.Errands;
import dev.nfork.internal.tables.Table;
import java.nio.ByteBuffer;
import java.util.function.Consumer;

/**
 * Gathers rows into chunks, and makes no garbage for a row.
 *
 * <pre>
 * | the table's position in the header: 4 | rows: 4 | the rows |
 * </pre>
 */
public final class Chunks implements Table.Sink, AutoCloseable {
  public static final int HEAD_BYTES = 8;

  /** So much stays in the cache on its way out. */
  private static final int USUAL_BYTES = 128 * 1024;

  private final OffHeap memory = new OffHeap();
  private final Consumer<ByteBuffer> out;
  private final int table;
  private final int rowBytes;
  private final int mostRows;
  private final long block;
  private final ByteBuffer buffer;
  private int rows;

  private Chunks(int table, int rowBytes, Consumer<ByteBuffer> out) {
    this.table = table;
    this.rowBytes = rowBytes;
    this.out = out;
    mostRows = Math.max(1, USUAL_BYTES / rowBytes);
    block = memory.reserve(HEAD_BYTES + (long) mostRows * rowBytes);
    buffer = Memory.buffer(block, HEAD_BYTES + mostRows * rowBytes);
  }

  /** Gives out all of a table. A chunk is valid only during its call. */
  public static void of(int position, Table table, Errands errands, Consumer<ByteBuffer> out) {
    try (Chunks chunks = new Chunks(position, table.shape().rowBytes(), out)) {
      table.copyRows(errands, chunks);
      chunks.flush();
    }
  }

  @Override
  public long next() {
    return block + HEAD_BYTES + (long) rows * rowBytes;
  }

  @Override
  public void add(int slot) {
    if (++rows == mostRows) {
      flush();
    }
  }

  private void flush() {
    if (rows > 0) {
      out.accept(
          buffer
              .clear()
              .putInt(0, table)
              .putInt(Integer.BYTES, rows)
              .limit(HEAD_BYTES + rows * rowBytes));
      rows = 0;
    }
  }

  @Override
  public void close() {
    memory.close();
  }
}

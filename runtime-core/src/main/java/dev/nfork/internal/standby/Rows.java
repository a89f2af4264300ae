package dev.nfork.internal.standby;

import dev.nfork.internal.epochs.Cell;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.stored.Blob;
import dev.nfork.internal.stored.Chunk;
import dev.nfork.internal.tables.Row;
import dev.nfork.internal.tables.TableShape;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A standby's copy of one table: the active side's rows, each in its slot. A slot whose deadline is
 * 0 is empty.
 */
final class Rows {
  final TableShape shape;
  private final int rowBytes;
  private final LongPredicate isSound;
  private final long base;

  /** No slot from this one on has been used. */
  private int end;

  /** Any thread may read it, and gets a recent answer. */
  int used;

  Rows(TableShape shape, OffHeap memory) {
    this.shape = shape;
    rowBytes = shape.rowBytes();
    isSound = Chunk.soundRowsOf(shape);
    base = memory.allocateLazily((long) shape.capacity() * rowBytes);
  }

  int bytesOf(long cell) {
    return Cell.isWhole(cell) ? Cell.HEAD_BYTES + rowBytes : Cell.SHORT_BYTES;
  }

  boolean canTake(long cell) {
    return Integer.compareUnsigned(Cell.slot(cell), shape.capacity()) < 0
        && Row.deadline(Cell.row(cell)) >= 0
        && (!Cell.isWhole(cell) || isSound.test(Cell.row(cell)));
  }

  /** A deadline for an empty slot is of a row that a snapshot has yet to reach. */
  void take(long cell) {
    long row = base + (long) Cell.slot(cell) * rowBytes;
    boolean wasUsed = Row.deadline(row) != Row.FREE;
    if (Cell.isWhole(cell)) {
      Memory.copyWords(Cell.row(cell), row, rowBytes);
      end = Math.max(end, Cell.slot(cell) + 1);
    } else if (wasUsed) {
      Memory.putLong(row + Row.DEADLINE, Row.deadline(Cell.row(cell)));
    }
    used += (Row.deadline(row) != Row.FREE ? 1 : 0) - (wasUsed ? 1 : 0);
  }

  /**
   * Puts the rows side by side, each with the latest deadline that it can have had.
   *
   * @param copies where to; or null for in place, after which no cell can be taken
   */
  Chunk gather(int position, long atNanos, @Nullable Blob copies) {
    long first = copies == null ? base : copies.claim((long) used * rowBytes);
    long to = first;
    for (long row = base; row < base + (long) end * rowBytes; row += rowBytes) {
      if (Row.deadline(row) != Row.FREE) {
        long deadline = shape.kind().expires() ? Row.latestDeadline(row, atNanos) : Row.NEVER;
        if (to != row) {
          Memory.copyWords(row, to, rowBytes);
        }
        Memory.putLong(to + Row.DEADLINE, deadline);
        to += rowBytes;
      }
    }
    end = copies == null ? used : end;
    return new Chunk(position, first, used, rowBytes);
  }
}

package dev.nfork.internal.structures;

import dev.nfork.internal.layout.Column;
import dev.nfork.internal.layout.StateType;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.SharedState;
import dev.nfork.internal.tables.Changes;
import dev.nfork.internal.tables.Errands;
import dev.nfork.internal.tables.IndexCursor;
import dev.nfork.internal.tables.Row;
import dev.nfork.internal.tables.Table;
import dev.nfork.internal.tables.TableShape;
import dev.nfork.internal.text.Quantities;
import dev.nfork.internal.tx.Held;
import dev.nfork.internal.tx.RecordArray;
import dev.nfork.internal.tx.Watcher;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import java.util.function.LongPredicate;
import org.agrona.collections.IntArrayList;

/** {@link Leases} as a {@link Table}: what a map's and an allocator's have in common. */
abstract class LeaseTable<V> implements Table.Shared {
  private static final int RETIMED_AT_ONCE = 32;

  final Leases<V> leases;
  final Partition partition;
  final RecordArray array;
  private final SharedState shared;
  private final String name;

  LeaseTable(Core core, String name, Leases<V> leases) {
    this.leases = leases;
    this.name = name;
    shared = core.shared();
    partition = leases.partition;
    array = leases.slots.array;
  }

  /** How many bytes of a slot, from the lease's words on, start its row. */
  abstract int copiedBytes();

  /** Writes the rest of the row. */
  void complete(int index, long row) {}

  /** Copies a slot as it was last committed, and says whether it is taken. */
  private boolean toRow(int index, long row) {
    array.copyCommitted(index, 0, row, copiedBytes());
    complete(index, row);
    return Row.deadline(row) != Row.FREE;
  }

  final TableShape shape(TableShape.Kind kind, int keyBytes, List<Column> key, StateType<?> type) {
    return new TableShape(
        name,
        kind,
        partition.capacity(),
        defaultTimeout(),
        keyBytes,
        type.bytes(),
        key,
        type.columns(),
        List.of());
  }

  private long defaultTimeout() {
    return shared.settings().getNanos(name + Parameters.TIMEOUT);
  }

  @Override
  public final long used() {
    return leases.pools().peekTaken();
  }

  @Override
  public final Cursor cursor(Errands errands) {
    return new IndexCursor(
        partition.pools(), partition::startOf, leases.pools()::peekEverUsed, this::toRow);
  }

  @Override
  public final void reportTo(Changes changes) {
    leases.slots.watchWith(
        (index, words, formerDeadline) -> {
          // A lease's words are those that start a row.
          long deadline = Row.deadline(words);
          if (deadline == Row.FREE) {
            changes.deadline(index, deadline);
          } else if (formerDeadline == Watcher.MORE) {
            note(index, words, changes.row(index));
          } else if (Row.passesGrain(formerDeadline, deadline, Row.timeout(words))) {
            changes.deadline(index, deadline);
          }
        });
  }

  private void note(int index, long words, long row) {
    if (row != Changes.NONE) {
      Memory.copyWords(words, row, copiedBytes());
      complete(index, row);
    }
  }

  @Override
  public final long expire(Errands errands, LongPredicate test, long scratch) {
    IntPredicate isChosen =
        index ->
            toRow(index, scratch)
                && Row.deadline(scratch) > leases.transaction.nowNanos()
                && test.test(scratch);
    AtomicLong ended = new AtomicLong();
    forEachUsed(
        index -> ended.addAndGet(isChosen.test(index) && expire(errands, index, isChosen) ? 1 : 0));
    return ended.get();
  }

  private boolean expire(Errands errands, int index, IntPredicate isChosen) {
    AtomicBoolean ends = new AtomicBoolean();
    for (boolean callUser : List.of(true, false)) {
      Runnable body =
          () -> {
            // Once it is held, the commit shows that the test saw what is being removed.
            Held<V> slot = leases.slots.open(index);
            ends.set(leases.isLive(slot) && isChosen.test(index));
            if (ends.get()) {
              leases.owner.expire(slot, callUser);
            }
          };
      if (errands.tryTransact(body)) {
        return ends.get();
      }
    }
    return false;
  }

  @Override
  public final void retime(Errands errands, long oldTimeoutNanos) {
    long timeout = defaultTimeout();
    IntArrayList batch = new IntArrayList();
    IntConsumer retime =
        index -> {
          Held<V> slot = leases.slots.open(index);
          if (leases.isLive(slot) && slot.word(Leases.TIMEOUT) == oldTimeoutNanos) {
            leases.retime(slot, timeout);
          }
        };
    Runnable body = () -> batch.forEachInt(retime);
    forEachUsed(
        index -> {
          if (array.peekWord(index, Leases.TIMEOUT) == oldTimeoutNanos) {
            batch.addInt(index);
          }
          if (batch.size() == RETIMED_AT_ONCE) {
            errands.transact(body);
            batch.clear();
          }
        });
    errands.transact(body);
  }

  private void forEachUsed(IntConsumer action) {
    for (int pool = 0; pool < partition.pools(); pool++) {
      int end = partition.startOf(pool) + leases.pools().peekEverUsed(pool);
      for (int index = partition.startOf(pool); index < end; index++) {
        action.accept(index);
      }
    }
  }

  /** Frees what the init handler took, and says whether there was any. */
  final boolean clear() {
    boolean wasUsed = false;
    for (int pool = 0; pool < partition.pools(); pool++) {
      int everUsed = leases.pools().peekEverUsed(pool);
      array.clear(partition.startOf(pool), partition.startOf(pool) + everUsed);
      wasUsed |= everUsed > 0;
    }
    if (wasUsed) {
      leases.hints.clear();
    }
    return wasUsed;
  }

  /** Gives a slot a row's lease. The caller sets the pools. */
  final void restoreLease(int index, long row) {
    long deadline = Row.timeout(row) == Quantities.FOREVER_NANOS ? Row.NEVER : Row.deadline(row);
    array.initialiseWord(index, Leases.DEADLINE, deadline);
    array.initialiseWord(index, Leases.TIMEOUT, Row.timeout(row));
    leases.hints.restore(partition.coreOf(index), partition.positionOf(index), deadline);
  }
}

package dev.nfork.internal.structures;

import dev.nfork.internal.layout.Layout;
import dev.nfork.internal.layout.StateType;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.tables.Errands;
import dev.nfork.internal.tables.Row;
import dev.nfork.internal.tables.TableShape;
import dev.nfork.testing.Outcome;
import java.util.Arrays;
import java.util.BitSet;

/**
 * An allocator's indexes as rows. Those that were freed are rows too, so that on as many cores a
 * restored allocator gives out the same indexes as the saved one would have.
 */
final class AllocatorTable extends LeaseTable<Object> {
  private final StateType<Object> noValue;

  AllocatorTable(Core core, String name, Leases<Object> leases) {
    super(core, name, leases);
    noValue = core.stateType(Layout.NONE);
  }

  @Override
  public TableShape shape() {
    return shape(TableShape.Kind.ALLOCATOR, Long.BYTES, Row.INDEX, noValue);
  }

  @Override
  int copiedBytes() {
    return Row.KEY;
  }

  @Override
  void complete(int index, long row) {
    Row.setIndex(row, index);
  }

  @Override
  public void copyRows(Errands errands, Sink sink) {
    super.copyRows(errands, sink);
    for (int pool = 0; pool < partition.pools(); pool++) {
      // While the run goes on, a link may be a timeout, or lead in a circle.
      long index = leases.pools().peekFirstFreed(pool);
      for (int left = leases.pools().peekEverUsed(pool);
          left > 0 && index >= 0 && index < array.count();
          left--) {
        Row.setTimes(sink.next(), Row.FREE, 0);
        Row.setIndex(sink.next(), (int) index);
        sink.add((int) index);
        index = array.peekWord((int) index, Leases.TIMEOUT);
      }
    }
  }

  @Override
  public Loader replaceWith(TableShape saved) {
    var _ = clear();
    return new Placer();
  }

  private final class Placer implements Loader {
    private final BitSet placed = new BitSet();

    // By pool.
    private final int[] everUsed = new int[partition.pools()];
    private final int[] taken = new int[partition.pools()];
    private final int[] firstFreed = new int[partition.pools()];
    private final int[] lastFreed = new int[partition.pools()];

    Placer() {
      Arrays.fill(firstFreed, Pools.NONE);
    }

    @Override
    public Outcome add(long row) {
      int index = Row.index(row);
      boolean isFree = Row.deadline(row) == Row.FREE;
      if (index >= partition.capacity()) {
        return isFree ? Outcome.ADDED : Outcome.NO_ROOM;
      } else if (placed.get(index)) {
        return Outcome.DUPLICATE;
      }
      placed.set(index);
      int pool = partition.poolOf(index);
      everUsed[pool] = Math.max(everUsed[pool], index - partition.startOf(pool) + 1);
      if (isFree) {
        append(pool, index);
      } else {
        taken[pool]++;
        restoreLease(index, row);
      }
      return Outcome.ADDED;
    }

    private void append(int pool, int index) {
      array.initialiseWord(index, Leases.TIMEOUT, Pools.NONE);
      if (firstFreed[pool] == Pools.NONE) {
        firstFreed[pool] = index;
      } else {
        array.initialiseWord(lastFreed[pool], Leases.TIMEOUT, index);
      }
      lastFreed[pool] = index;
    }

    /** On other cores or groups, a pool has gaps that no saved pool ever reached. */
    @Override
    public void finish() {
      for (int pool = 0; pool < taken.length; pool++) {
        int start = partition.startOf(pool);
        for (int index = start; index < start + everUsed[pool]; index++) {
          if (!placed.get(index)) {
            append(pool, index);
          }
        }
        leases.pools().restore(pool, everUsed[pool], taken[pool], firstFreed[pool]);
      }
      leases.pools().relist();
    }
  }
}

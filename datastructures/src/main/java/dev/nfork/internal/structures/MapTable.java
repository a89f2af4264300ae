package dev.nfork.internal.structures;

import dev.nfork.internal.layout.StateType;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.show.KeyText;
import dev.nfork.internal.tables.Row;
import dev.nfork.internal.tables.TableShape;
import dev.nfork.testing.Outcome;
import java.util.function.IntPredicate;

/** A map's entries as rows, which are its records without their versions. */
final class MapTable<V> extends LeaseTable<V> {
  private final MapHandle<?, V> map;
  private final Buckets buckets;
  private final StateType<V> type;
  private final int keyBytes;

  MapTable(
      Core core,
      String name,
      MapHandle<?, V> map,
      Buckets buckets,
      Leases<V> leases,
      StateType<V> type) {
    super(core, name, leases);
    this.map = map;
    this.buckets = buckets;
    this.type = type;
    keyBytes = (array.headerWords() - Leases.WORDS) * Long.BYTES;
  }

  @Override
  public TableShape shape() {
    return shape(TableShape.Kind.MAP, keyBytes, map.keyColumns(), type);
  }

  /**
   * What to call an entry in a report. It is read outside any transaction, so it may be torn. A
   * free one goes by the key that it had last.
   */
  String nameOf(int index) {
    long key = array.addressOfWord(index, Leases.WORDS);
    boolean isUnused = array.peekWord(index, Leases.DEADLINE) == 0 && Memory.isZero(key, keyBytes);
    String name = isUnused ? "" : KeyText.nameOf(map.keyColumns(), key);
    return name.isEmpty() ? "entry " + index : name;
  }

  @Override
  int copiedBytes() {
    return Row.KEY + keyBytes + type.bytes();
  }

  @Override
  public Loader replaceWith(TableShape saved) {
    if (clear()) {
      buckets.clear();
    }
    return new Dealer();
  }

  /** Deals the entries to the cores' pools in turn, so that all share in their expiry. */
  private final class Dealer implements Loader, IntPredicate {
    private final int[] taken = new int[partition.pools()];
    private int count;
    private int pool;

    @Override
    public Outcome add(long row) {
      map.peekFrom(row - Long.BYTES);
      long hash = map.hash();
      int same = buckets.peek(hash, this);
      if (same != Buckets.NONE) {
        return Outcome.DUPLICATE;
      } else if (count == partition.capacity()) {
        return Outcome.NO_ROOM;
      }
      do {
        pool = pool + 1 == taken.length ? 0 : pool + 1;
      } while (taken[pool] == partition.sizeOf(pool));
      int index = partition.startOf(pool) + taken[pool]++;
      count++;
      Memory.copyWords(
          row + Row.KEY, array.addressOfWord(index, Leases.WORDS), keyBytes + type.bytes());
      restoreLease(index, row);
      buckets.restore(hash, index);
      return Outcome.ADDED;
    }

    @Override
    public long lineFor(long row) {
      map.peekFrom(row - Long.BYTES);
      return buckets.homeAddress(map.hash());
    }

    /** Whether an entry has the key of the row that is being added. */
    @Override
    public boolean test(int index) {
      return array.peekWord(index, Leases.DEADLINE) != 0 && map.seemsAt(array.address(index));
    }

    @Override
    public void finish() {
      for (int each = 0; each < taken.length; each++) {
        leases.pools().restore(each, taken[each], taken[each], Pools.NONE);
      }
      leases.pools().relist();
    }
  }
}

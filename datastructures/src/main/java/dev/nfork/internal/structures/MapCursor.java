package dev.nfork.internal.structures;

import dev.nfork.internal.tx.Held;
import dev.nfork.internal.tx.RecordSet;
import dev.nfork.state.SharedMap;

/**
 * Walks a map's entries pool by pool, as far as each pool was ever used. Entries passed stay pinned
 * but leave the transaction, so a scan of any size needs one record per core and those it changes.
 */
final class MapCursor<K, V> implements SharedMap.Cursor<K, V> {
  private static final int NONE = -1;

  private final MapHandle<K, V> map;
  private final Partition partition;
  private final RecordSet<V> entries;
  private final Leases<V> leases;

  private int pool;
  private int nextIndex;
  private int poolEnd;
  private int current = NONE;

  MapCursor(MapHandle<K, V> map, Partition partition, RecordSet<V> entries, Leases<V> leases) {
    this.map = map;
    this.partition = partition;
    this.entries = entries;
    this.leases = leases;
  }

  void rewind() {
    pool = NONE;
    nextIndex = 0;
    poolEnd = 0;
    current = NONE;
  }

  @Override
  public boolean next() {
    current = NONE;
    while (nextIndex < poolEnd || enterNextPool()) {
      int index = nextIndex++;
      if (leases.isLive(entries.visit(index))) {
        current = index;
        return true;
      }
    }
    return false;
  }

  private boolean enterNextPool() {
    while (pool + 1 < partition.cores()) {
      pool++;
      entries.takeTurn();
      nextIndex = partition.poolStart(0, pool);
      poolEnd = nextIndex + leases.pools().everUsed(0, pool);
      if (nextIndex < poolEnd) {
        entries.willVisit(nextIndex, poolEnd);
        return true;
      }
    }
    return false;
  }

  @Override
  public K key() {
    return map.keyOf(entry());
  }

  @Override
  public V value() {
    return entry().value();
  }

  @Override
  public void remove() {
    Held<V> entry = entry();
    if (leases.isLive(entry)) {
      map.delete(entry);
    }
  }

  private Held<V> entry() {
    if (current == NONE) {
      throw new IllegalStateException("the cursor is at no entry; call next() first");
    }
    return entries.visit(current);
  }
}

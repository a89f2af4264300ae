package dev.nfork.internal.structures;

import dev.nfork.internal.layout.Layout;
import dev.nfork.internal.layout.StateType;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.SharedState;
import dev.nfork.internal.program.StructureDeclaration;
import dev.nfork.internal.text.Quantities;
import dev.nfork.internal.tx.Held;
import dev.nfork.internal.tx.RecordArray;
import dev.nfork.internal.tx.Records;
import dev.nfork.state.SharedMap;
import java.time.Duration;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A {@link SharedMap}: {@link Buckets} that lead to entries, each a {@linkplain Leases lease} with
 * a key and a value. Entries never move.
 *
 * <p>The public methods only pack the key and pass on. The JIT must inline them into the handler,
 * or the key's record would be allocated.
 */
public abstract class MapHandle<K, V> implements SharedMap<K, V> {
  private final MapKey key;
  private final Records<V> entries;
  private final Buckets buckets;
  private final Leases<V> leases;
  private final MapCursor<K, V> cursor;
  private final IntPredicate hasKey;

  public static StructureDeclaration declare(
      String name, int capacity, String timeout, String refreshInterval) {
    return new StructureDeclaration(
        name,
        "SharedMap",
        List.of(
            Parameters.capacity(name, capacity, "entries"),
            Parameters.timeout(name, timeout, "an entry"),
            Parameters.refreshInterval(name, refreshInterval)));
  }

  @SuppressWarnings("this-escape") // The leases and the cursor call back only once handlers run.
  protected MapHandle(Core core, String name, int keyWords, Layout<V> layout) {
    SharedState shared = core.shared();
    StateType<V> type = core.stateType(layout);
    int capacity = core.settings().getInt(name + Parameters.CAPACITY);
    key = new MapKey(keyWords, shared.hash());
    int words = key.entryWords();
    RecordArray array =
        shared.part(
            name,
            RecordArray.class,
            () -> RecordArray.allocate(shared.memory(), capacity, words, type.bytes()));
    entries = new Records<>(core.transaction(), array, type);
    buckets = new Buckets(core, name, capacity);
    Partition partition = new Partition(capacity, capacity, shared.cores());
    leases = new Leases<>(core, name, partition, entries, this::expire);
    cursor = new MapCursor<>(this, partition, entries, leases);
    hasKey = index -> key.isIn(entries.open(index));
  }

  /** Sets every word of {@code words} from a key. */
  protected abstract void pack(K key, MapKey words);

  protected abstract K unpack(MapKey words);

  /** Calls the user's {@link dev.nfork.OnExpiry} method, if there is one. */
  protected void expired(MapKey words, V value) {}

  @Override
  public final @Nullable V get(K wanted) {
    pack(wanted, key);
    return getPacked();
  }

  @Override
  public final @Nullable V put(K wanted) {
    pack(wanted, key);
    return putPacked();
  }

  @Override
  public final boolean remove(K wanted) {
    pack(wanted, key);
    return removePacked();
  }

  @Override
  public final boolean refresh(K wanted) {
    pack(wanted, key);
    return refreshPacked();
  }

  @Override
  public final boolean refresh(K wanted, Duration timeout) {
    pack(wanted, key);
    return refreshPacked(Quantities.timeoutNanos(timeout));
  }

  @Override
  public final Cursor<K, V> scan() {
    cursor.rewind();
    return cursor;
  }

  private @Nullable V getPacked() {
    Held<V> entry = findLive();
    return entry == null ? null : entry.value();
  }

  private @Nullable V putPacked() {
    Held<V> entry = findLive();
    return entry == null ? insert() : entry.value();
  }

  private boolean removePacked() {
    Held<V> entry = findLive();
    if (entry != null) {
      delete(entry);
    }
    return entry != null;
  }

  private boolean refreshPacked() {
    Held<V> entry = findLive();
    if (entry != null) {
      leases.refresh(entry);
    }
    return entry != null;
  }

  private boolean refreshPacked(long timeoutNanos) {
    Held<V> entry = findLive();
    if (entry != null) {
      leases.refresh(entry, timeoutNanos);
    }
    return entry != null;
  }

  private @Nullable Held<V> findLive() {
    long hash = key.hash();
    int guess = buckets.guess(hash);
    if (guess != Buckets.NONE) {
      Held<V> entry = entries.open(guess);
      if (key.isIn(entry) && leases.isLive(entry)) {
        return entry;
      }
    }
    int index = buckets.search(hash, hasKey);
    if (index == Buckets.NONE) {
      return null;
    }
    Held<V> entry = entries.open(index);
    return leases.isLive(entry) ? entry : null;
  }

  /** Adds the key, which has no live entry. */
  private @Nullable V insert() {
    long hash = key.hash();
    int overdue = buckets.search(hash, hasKey);
    if (overdue == Buckets.NONE) {
      int index = leases.pools().takeAny();
      if (index != Leases.NONE) {
        Held<V> entry = leases.start(index);
        key.writeTo(entry);
        entries.renew(entry);
        buckets.insert(hash, index);
        return entry.value();
      }
      overdue = leases.findOverdue();
      if (overdue == Leases.NONE) {
        return null;
      }
    }
    // Expiry reuses the packed key, and the user's callback may do anything to the map.
    K wanted = unpack(key);
    expire(entries.open(overdue), true);
    return put(wanted);
  }

  private void expire(Held<V> entry, boolean callUser) {
    delete(entry);
    if (callUser) {
      expired(key, entry.value());
    }
  }

  /** Removes an entry, and leaves its key packed. */
  final void delete(Held<V> entry) {
    key.readFrom(entry);
    buckets.remove(key.hash(), entry.index());
    leases.free(entry);
  }

  final K keyOf(Held<V> entry) {
    key.readFrom(entry);
    return unpack(key);
  }
}

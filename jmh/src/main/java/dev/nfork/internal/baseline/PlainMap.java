package dev.nfork.internal.baseline;

import dev.nfork.state.SharedMap;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** A map with deadlines, that never removes an entry and has no transactions. */
public final class PlainMap<K, V> implements SharedMap<K, V> {
  /** How the entries are found. */
  public enum Kind {
    /** Open addressing on a packed key, which is only right on one core. */
    UNSYNCHRONISED,
    /** A {@link ConcurrentHashMap}, which makes single operations atomic, but not a handler. */
    CONCURRENT
  }

  private static final class Entry<V> {
    final long key;
    final V value;
    long deadline = Long.MAX_VALUE;

    Entry(long key, V value) {
      this.key = key;
      this.value = value;
    }
  }

  private final ToLongFunction<K> pack;
  private final Supplier<V> newValue;
  private final @Nullable Entry<V>[] slots;
  private final @Nullable Map<K, Entry<V>> concurrent;
  private long nowNanos;

  @SuppressWarnings("unchecked") // Java has no generic arrays.
  public PlainMap(Kind kind, int capacity, ToLongFunction<K> pack, Supplier<V> newValue) {
    this.pack = pack;
    this.newValue = newValue;
    slots = (Entry<V>[]) new Entry<?>[Integer.highestOneBit(capacity) * 4];
    concurrent = kind == Kind.CONCURRENT ? new ConcurrentHashMap<>(capacity) : null;
  }

  public void setNowNanos(long nowNanos) {
    this.nowNanos = nowNanos;
  }

  private int slotOf(long key) {
    int slot = (int) ((key * 0x9E3779B97F4A7C15L) >>> Long.numberOfLeadingZeros(slots.length - 1L));
    for (Entry<V> entry = slots[slot]; entry != null && entry.key != key; entry = slots[slot]) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  private @Nullable Entry<V> find(K key) {
    Entry<V> entry =
        concurrent != null ? concurrent.get(key) : slots[slotOf(pack.applyAsLong(key))];
    return entry != null && entry.deadline > nowNanos ? entry : null;
  }

  @Override
  public @Nullable V get(K key) {
    Entry<V> entry = find(key);
    return entry == null ? null : entry.value;
  }

  @Override
  public V put(K key) {
    Entry<V> entry = find(key);
    if (entry == null) {
      entry = new Entry<>(pack.applyAsLong(key), newValue.get());
      if (concurrent != null) {
        concurrent.put(key, entry);
      } else {
        slots[slotOf(entry.key)] = entry;
      }
    }
    return entry.value;
  }

  @Override
  public boolean refresh(K key) {
    return refresh(key, Duration.ofMinutes(5));
  }

  @Override
  public boolean refresh(K key, Duration timeout) {
    Entry<V> entry = find(key);
    if (entry != null) {
      entry.deadline = nowNanos + timeout.toSeconds() * 1_000_000_000;
    }
    return entry != null;
  }

  @Override
  public void prefetch(K key) {}

  @Override
  public boolean remove(K key) {
    throw new UnsupportedOperationException("a baseline's flows never end");
  }

  @Override
  public Cursor<K, V> scan() {
    throw new UnsupportedOperationException("no baseline scans");
  }
}

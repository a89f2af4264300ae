package dev.nfork.state;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A hash map of fixed capacity that all cores share. Values are changed in place, and one key gives
 * one object throughout a handler. An entry past its timeout is absent.
 *
 * @param <K> a record of primitives, enums, {@link dev.nfork.IpAddress}es, text or bytes with a
 *     {@link dev.nfork.MaxLength}, and such records
 * @param <V> a {@link dev.nfork.State} class
 */
public interface SharedMap<K, V> {
  /** The key's value, or null. It does not restart the timeout. */
  @Nullable V get(K key);

  /**
   * The key's value, which is new if the key was absent; or null when the map is full, or the key
   * is longer than its {@link dev.nfork.MaxLength}.
   */
  @Nullable V put(K key);

  /**
   * From a {@link dev.nfork.Prefetch} method: says that the packet's handler will want this key.
   */
  void prefetch(K key);

  /** Removes the key, and says whether it was there. */
  boolean remove(K key);

  /**
   * Restarts the entry's timeout, at most once per {@code refreshInterval}.
   *
   * @return whether the key is there
   */
  boolean refresh(K key);

  /**
   * Gives the entry a timeout of its own, and restarts it. A changed timeout applies at once.
   *
   * @return whether the key is there
   */
  boolean refresh(K key, Duration timeout);

  /**
   * Starts a walk over all entries, in no set order. Other cores' writes to the map wait until this
   * handler commits, so scan from a periodic or exit handler. Scans can nest.
   */
  Cursor<K, V> scan();

  /**
   * A position in a scan. A scan may read, change or remove any number of entries: they do not
   * count against the transaction's limit of records.
   *
   * @param <K> the map's keys
   * @param <V> the map's values
   */
  interface Cursor<K, V> {
    /** Moves to the next entry, and says whether there is one. */
    boolean next();

    /** The entry's key. Any text or bytes in it are a copy. */
    K key();

    /**
     * The entry's value, which is the object that {@link SharedMap#get} gives. It can be kept, and
     * changed, until the handler returns; so each one takes memory until then.
     */
    V value();

    /** Removes the entry. */
    void remove();
  }
}

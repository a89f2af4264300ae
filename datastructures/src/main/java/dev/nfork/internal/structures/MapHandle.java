package dev.nfork.internal.structures;

import dev.nfork.internal.layout.Column;
import dev.nfork.internal.layout.Layout;
import dev.nfork.internal.layout.StateType;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.Hintable;
import dev.nfork.internal.program.SharedState;
import dev.nfork.internal.program.StructureDeclaration;
import dev.nfork.internal.text.Quantities;
import dev.nfork.internal.tx.Attempt;
import dev.nfork.internal.tx.Held;
import dev.nfork.internal.tx.RecordArray;
import dev.nfork.internal.tx.RecordSet;
import dev.nfork.state.SharedMap;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A {@link SharedMap}: {@link Buckets} that lead to entries, each a {@linkplain Leases lease} with
 * a key and a value. Entries never move.
 *
 * <p>The public methods only pack the key and pass on. The JIT must inline them into the handler,
 * or the key's record would be allocated.
 */
public abstract class MapHandle<K, V> extends MapKey<V>
    implements SharedMap<K, V>, Hintable.ByKey<K> {
  private final Buckets buckets;
  private final Hints hints;
  private final Leases<V> leases;
  private final Scans<K, V> scans;
  private final IntPredicate hasKey;
  private final IntPredicate seemsToHaveKey;
  private final IntToLongFunction hashOfEntry;
  private final List<long[]> spareKeys = new ArrayList<>();

  /** Whether the NF has ever given a hint. */
  private boolean isHinted;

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

  protected MapHandle(Core core, String name, int keyWords, Layout<V> layout) {
    SharedState shared = core.shared();
    StateType<V> type = core.stateType(layout);
    int capacity = core.settings().getInt(name + Parameters.CAPACITY);
    int words = entryWords(keyWords);
    RecordArray array =
        shared.part(
            name,
            RecordArray.class,
            () ->
                RecordArray.allocate(
                    shared.memoryFor(name, type.sizeSettings()), capacity, words, type.bytes()));
    super(
        new RecordSet<>(core.transaction(), array, type, new Causes(name, core).ofEntries()),
        keyWords,
        shared.hash());
    buckets = new Buckets(core, name, capacity);
    hints = new Hints(core, buckets, records);
    Partition partition = new Partition(capacity, capacity, shared.cores());
    leases = new Leases<>(core, name, partition, records, new Expiry());
    scans =
        new Scans<>(
            transaction,
            records,
            () -> new MapCursor<>(this, transaction, partition, records, leases));
    seemsToHaveKey = index -> seemsAt(records.address(index));
    hasKey = index -> isIn(records.open(index));
    hashOfEntry = index -> hashOf(records.open(index));
    MapTable<V> table = new MapTable<>(core, name, this, buckets, leases, type);
    records.nameKeysWith(table::nameOf);
    core.addTable(table);
  }

  protected abstract long firstWord(K key);

  protected long secondWord(K key) {
    return 0;
  }

  /** Sets the {@linkplain #setKeyWord words} after the second, and any text. It comes first. */
  protected void packRest(K key) {}

  protected abstract K unpack();

  /** Describes the packed key. */
  protected abstract List<Column> keyColumns();

  /** Calls the user's {@link dev.nfork.OnExpiry} method, if there is one. */
  protected void expired(V value) {}

  @Override
  public final @Nullable V get(K wanted) {
    try {
      packRest(wanted);
      return getPacked(firstWord(wanted), secondWord(wanted));
    } catch (Throwable thrown) {
      transaction.marks |= Attempt.DOOMED;
      transaction.doom(thrown);
      throw thrown;
    }
  }

  @Override
  public final @Nullable V put(K wanted) {
    try {
      packRest(wanted);
      return putPacked(firstWord(wanted), secondWord(wanted));
    } catch (Throwable thrown) {
      transaction.marks |= Attempt.DOOMED;
      transaction.doom(thrown);
      throw thrown;
    }
  }

  @Override
  public final void prefetch(K wanted) {
    try {
      hint(wanted, transaction.position(), hints.nextOrdinal(transaction.position()));
    } catch (Throwable thrown) {
      transaction.marks |= Attempt.DOOMED;
      transaction.doom(thrown);
      throw thrown;
    }
  }

  @Override
  public final void hint(K wanted, int position, int ordinal) {
    hints.add(position, ordinal, hashOfKey(wanted));
    isHinted = true;
  }

  @Override
  public final Object peek(K wanted) {
    return peek(buckets.guess(hashOfKey(wanted)));
  }

  private long hashOfKey(K wanted) {
    packRest(wanted);
    return hash(firstWord(wanted), secondWord(wanted));
  }

  @Override
  public final boolean remove(K wanted) {
    try {
      packRest(wanted);
      return removePacked(firstWord(wanted), secondWord(wanted));
    } catch (Throwable thrown) {
      transaction.marks |= Attempt.DOOMED;
      transaction.doom(thrown);
      throw thrown;
    }
  }

  @Override
  public final boolean refresh(K wanted) {
    return refresh(wanted, Leases.SAME_TIMEOUT);
  }

  @Override
  public final boolean refresh(K wanted, Duration timeout) {
    return refresh(wanted, Quantities.timeoutNanos(timeout));
  }

  private boolean refresh(K wanted, long timeoutNanos) {
    try {
      packRest(wanted);
      return refreshPacked(firstWord(wanted), secondWord(wanted), timeoutNanos);
    } catch (Throwable thrown) {
      transaction.marks |= Attempt.DOOMED;
      transaction.doom(thrown);
      throw thrown;
    }
  }

  @Override
  public final Cursor<K, V> scan() {
    try {
      return scans.start();
    } catch (Throwable thrown) {
      transaction.marks |= Attempt.DOOMED;
      transaction.doom(thrown);
      throw thrown;
    }
  }

  private @Nullable V getPacked(long first, long second) {
    V value = findQuickly(first, second);
    return value != null ? value : getSlowly(first, second);
  }

  private @Nullable V getSlowly(long first, long second) {
    setKey(first, second);
    long hash = hash();
    return buckets.lacks(hash) ? null : find(hash);
  }

  private @Nullable V putPacked(long first, long second) {
    V value = findQuickly(first, second);
    return value != null ? value : putSlowly(first, second);
  }

  private @Nullable V putSlowly(long first, long second) {
    setKey(first, second);
    long hash = hash();
    V value = find(hash);
    return value != null ? value : insert(hash);
  }

  private @Nullable V find(long hash) {
    int guess = buckets.peek(hash, seemsToHaveKey);
    V value = readIfWanted(guess);
    if (value != null) {
      return value;
    }
    Held<V> entry = search(hash, guess);
    return entry == null ? null : entry.value();
  }

  private boolean removePacked(long first, long second) {
    setKey(first, second);
    Held<V> entry = search();
    if (entry != null) {
      delete(entry);
    }
    return entry != null;
  }

  private boolean refreshPacked(long first, long second, long timeoutNanos) {
    // A refresh follows a get or a put of the same key as a rule, and is not yet due.
    long latest = latestAddress();
    return (latest != 0
            && seemsAt(latest, first, second)
            && leases.seemsFresh(latest, timeoutNanos)
            && isLatestCurrent())
        || refreshSlowly(first, second, timeoutNanos);
  }

  private boolean refreshSlowly(long first, long second, long timeoutNanos) {
    setKey(first, second);
    long latest = latestAddress();
    if (mayReadQuickly() && (latest == 0 || !seemsAt(latest))) {
      latest = readIfWanted(buckets.peek(hash(), seemsToHaveKey)) == null ? 0 : latestAddress();
    }
    if (latest != 0 && seemsAt(latest)) {
      boolean isFresh = leases.seemsFresh(latest, timeoutNanos);
      long deadline = leases.seemingRenewal(latest, timeoutNanos);
      if (isLatestCurrent() && (isFresh || (deadline != 0 && rewriteLatest(deadline)))) {
        return true;
      }
    }
    Held<V> entry = search();
    if (entry != null) {
      leases.refresh(entry, timeoutNanos);
    }
    return entry != null;
  }

  /** The value, if the entry is where it is guessed to be. Null says nothing. */
  private @Nullable V findQuickly(long first, long second) {
    if (!takesQuickReads()) {
      return null;
    }
    return readIfWanted(
        isHinted
            ? hints.addressFor(transaction.position(), quickOrdinal())
            : records.address(buckets.guess(hash(first, second))),
        first,
        second);
  }

  /** The same, with a guess that has looked at the keys. */
  private @Nullable V readIfWanted(int index) {
    return index == Buckets.NONE || !mayReadQuickly()
        ? null
        : readIfWanted(records.address(index), keyWord(0), keyWord(1));
  }

  private @Nullable V readIfWanted(long address, long first, long second) {
    long version = versionAt(address);
    return seemsAt(address, first, second) && Leases.seemsLive(address, transaction.nowNanos())
        ? readQuickly(address, version)
        : null;
  }

  private @Nullable Held<V> search() {
    // A refresh or a removal follows a get or a put of the same key as a rule.
    Held<V> latest = records.latest();
    if (latest != null && isIn(latest) && leases.isLive(latest)) {
      return latest;
    }
    long hash = hash();
    return search(hash, buckets.peek(hash, seemsToHaveKey));
  }

  private @Nullable Held<V> search(long hash, int guess) {
    if (guess != Buckets.NONE) {
      Held<V> entry = records.open(guess);
      if (isIn(entry) && leases.isLive(entry)) {
        return entry;
      }
    }
    int index = buckets.search(hash, hasKey);
    if (index == Buckets.NONE) {
      return null;
    }
    Held<V> entry = records.open(index);
    return leases.isLive(entry) ? entry : null;
  }

  /** Adds the key, which has no live entry. */
  private @Nullable V insert(long hash) {
    if (!fits()) {
      return null;
    }
    int overdue = buckets.search(hash, hasKey);
    if (overdue == Buckets.NONE) {
      int index = leases.pools().takeAny();
      if (index != Leases.NONE) {
        Held<V> entry = leases.start(index);
        writeTo(entry);
        records.renew(entry);
        buckets.insert(hash, index);
        return entry.value();
      }
      overdue = leases.findOverdue();
      if (overdue == Leases.NONE) {
        return null;
      }
    }
    expireKeepingKey(overdue);
    return putSlowly(keyWord(0), keyWord(1));
  }

  /** Expiry reuses the packed key, and the user's callback may do anything to the map. */
  private void expireKeepingKey(int index) {
    long[] wanted = spareKeys.isEmpty() ? newCopy() : spareKeys.removeLast();
    try {
      copyTo(wanted);
      expire(records.open(index), true);
      readFrom(wanted);
    } finally {
      spareKeys.add(wanted);
    }
  }

  private void expire(Held<V> entry, boolean callUser) {
    delete(entry);
    if (callUser) {
      expired(entry.value());
    }
  }

  private final class Expiry implements Leases.Owner<V> {
    @Override
    public void expire(Held<V> entry, boolean callUser) {
      MapHandle.this.expire(entry, callUser);
    }

    @Override
    public long touchForExpiry(long address) {
      peekFrom(address);
      return buckets.touch(hash());
    }
  }

  /** Removes an entry, and leaves its key packed. */
  final void delete(Held<V> entry) {
    readFrom(entry);
    buckets.remove(hash(), entry.index(), hashOfEntry);
    leases.free(entry);
  }
}

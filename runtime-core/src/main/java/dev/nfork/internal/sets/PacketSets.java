package dev.nfork.internal.sets;

import dev.nfork.internal.hash.KeyedHash;
import dev.nfork.internal.hash.Lines;
import dev.nfork.internal.hash.Tags;
import dev.nfork.internal.layout.StateType;
import dev.nfork.internal.layout.View;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.port.Toeplitz;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.Declaration;
import dev.nfork.internal.program.SharedState;
import dev.nfork.internal.tables.Row;
import dev.nfork.internal.tables.Table;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * One core's live packet sets. A packet's way through here is {@link #guessAll}, {@link #locate},
 * {@link #open}, its handler, and {@link #commit}. The first is done for a whole burst at a time,
 * so that cache misses overlap.
 */
public final class PacketSets<S> {
  public static final int NONE = SetTable.NONE;

  final SetRules rules;
  final StateType<S> type;
  private final KeyedHash hash;
  final SetTable table;
  private final SetIndex index;
  private final DeadlineTree deadlines;
  private long idleTimeoutNanos = 1;

  /** The state of every {@linkplain #newLoneVisit lone visit}. */
  private final View<S> loneView;

  private final S peeked;
  private final Lines lines = new Lines(Queues.BURST);
  private final int[] holderStarts;

  /** Whether the buckets are likely to miss the cache, so that loading them ahead pays. */
  private final boolean isLarge;

  private final IntToLongFunction correctHint = this::correctHint;
  private final int[] overdue = new int[2 * Queues.BURST];
  private int overdueCount;
  private long overdueByNanos;

  @SuppressWarnings("UnusedVariable") // It keeps the loads from being optimised away.
  private long touched;

  /** Entries promised by {@link #register} in the running transaction. */
  private int promised;

  /** Null unless the run is replicated. */
  final @Nullable SetNotes notes;

  public PacketSets(SetRules rules, StateType<S> type, Core core) {
    SharedState shared = core.shared();
    this.rules = rules;
    this.type = type;

    loneView = type.newView();
    peeked = type.newView().value();
    holderStarts = type.holderStarts();
    hash = shared.hash();
    OffHeap memory = shared.memory();
    boolean none = rules.isEmpty();
    int capacity =
        none ? 1 : shareOf(shared.settings().getInt(Declaration.SET_CAPACITY), shared.cores());
    if (!none) {
      core.follow(settings -> idleTimeoutNanos = settings.getNanos(Declaration.SET_IDLE_TIMEOUT));
      claimForAllCores(capacity, shared);
    }
    table = new SetTable(capacity, rules.wideWords(), type.bytes(), memory);
    notes =
        core.transaction().journal == null
            ? null
            : new SetNotes(table, core.index(), rules, type.bytes());
    isLarge = capacity > Tags.CACHED_KEYS;
    index = new SetIndex(table, capacity, memory);
    deadlines = new DeadlineTree(capacity, memory);
  }

  /** The first core to come does so, before any has allocated its table. */
  private void claimForAllCores(int capacity, SharedState shared) {
    long bytes =
        (long) capacity
                * (SetTable.bytesPerEntry(rules.wideWords(), type.bytes())
                    + DeadlineTree.BYTES_PER_LEAF)
            + (long) Tags.bucketsFor(capacity) * Memory.LINE_BYTES;
    var _ =
        shared.part(
            "packetSet claim",
            Long.class,
            () -> {
              shared.budget().claim("packetSet", bytes * shared.cores(), type.sizeSettings());
              return bytes;
            });
  }

  /** The busiest core's part of an RSS table, plus four standard deviations of hashing. */
  static int shareOf(int capacity, int cores) {
    int entries = Toeplitz.TABLE_ENTRIES;
    double mean = (double) capacity * Math.ceilDiv(entries, cores) / entries;
    return (int) Math.min(capacity, Math.ceil(mean + 4 * Math.sqrt(mean)));
  }

  /** Whether the NF has packet sets at all. */
  public boolean areDeclared() {
    return !rules.isEmpty();
  }

  public Visit<S> newVisit() {
    return new Visit<>(rules, type.newView());
  }

  /** A visit that is never open beside another of its kind, so that all can share one state. */
  public Visit<S> newLoneVisit() {
    return new Visit<>(rules, loneView);
  }

  /** Hashes the key, which may be an orphan's, and reads its bucket. */
  public void guess(Visit<S> visit) {
    visit.hash = visit.isOrphan() ? 0 : visit.hash(hash);
    visit.entry = table.address(index.guess(visit.hash));
  }

  /** Guesses for a whole burst, and loads what its handlers will read of their sets. */
  public int guessAll(Visit<S>[] visits, int count) {
    boolean isAnyWide = false;
    for (int i = 0; i < count; i++) {
      Visit<S> visit = visits[i];
      visit.hash = visit.isOrphan() ? 0 : visit.hash(hash);
      isAnyWide |= !visit.isOrphan() && visit.isWide();
      if (isLarge) {
        lines.set(i, index.home(visit.hash));
      }
    }
    if (isLarge) {
      lines.load(count, 0);
    }
    for (int i = 0; i < count; i++) {
      Visit<S> visit = visits[i];
      visit.entry = table.address(index.guess(visit.hash));
      lines.set(i, visit.entry);
    }
    table.load(lines, count, isAnyWide);
    for (int start : holderStarts) {
      lines.load(count, table.state(start));
    }
    return count;
  }

  /**
   * Finds the set of a packet that is no orphan.
   *
   * @return false if the set is overdue; it must then be expired and looked for again
   */
  public boolean locate(Visit<S> visit, long nowNanos) {
    return (visit.isLive() && isGuessRight(visit, nowNanos)) || search(visit, nowNanos);
  }

  /** Whether the entry that {@link #guess} chose is the packet's set, and not overdue. */
  public boolean isGuessRight(Visit<S> visit, long nowNanos) {
    return table.hasKey(visit.entry, visit) && SetTable.deadline(visit.entry) > nowNanos;
  }

  private boolean search(Visit<S> visit, long nowNanos) {
    int found = index.find(visit, visit.hash);
    visit.entry = found == NONE ? 0 : table.address(found);
    if (visit.isLive()) {
      return SetTable.deadline(visit.entry) > nowNanos;
    }
    if (visit.related) {
      visit.meta = SetKey.ORPHAN;
    }
    return true;
  }

  /** The entry that {@link #locate} found or {@link #commit} made. */
  public int entryOf(Visit<S> visit) {
    return table.indexOf(visit.entry);
  }

  /** Starts an attempt: copies the state in, or makes a new one. */
  public void open(Visit<S> visit, long nowNanos) {
    visit.start(nowNanos);
    if (visit.isLive()) {
      visit.view.load(table.state(visit.entry));
    } else {
      visit.view.reset();
    }
  }

  /** As {@link #open}, for a lone visit to a live set. The JIT knows this state's class. */
  public S openLone(Visit<S> visit, long nowNanos) {
    visit.start(nowNanos);
    loneView.load(table.state(visit.entry));
    return loneView.value();
  }

  /** A scratch copy of the state at the guessed entry, which may be another set's. */
  public S peek(Visit<S> visit) {
    type.layout().load(peeked, table.state(visit.entry));
    return peeked;
  }

  /** Points a visit at a live entry, for its expiry. */
  public void select(Visit<S> visit, int entry) {
    visit.entry = table.address(entry);
    table.readKey(visit.entry, visit);
  }

  public boolean isFull() {
    return table.size() + promised == table.capacity();
  }

  public boolean register(Visit<S> visit) {
    if (!visit.isLive() && !visit.registered) {
      if (isFull()) {
        return false;
      }
      promised++;
      visit.registered = true;
    }
    return true;
  }

  /** Forgets the registrations of an attempt that did not commit. */
  public void rollBack() {
    promised = 0;
  }

  /** Copies the state out and restarts the timeout, or adds the set if it was registered. */
  public void commit(Visit<S> visit) {
    if (visit.isLive()) {
      update(visit, visit.view);
    } else if (visit.registered) {
      add(visit);
    }
  }

  /** As {@link #commit}, after {@link #openLone}. */
  public void commitLone(Visit<S> visit) {
    update(visit, loneView);
  }

  private void update(Visit<S> visit, View<S> view) {
    long entry = visit.entry;
    boolean isChanged = false;
    if (notes == null) {
      view.store(table.state(entry));
    } else {
      isChanged = notes.store(view, table.state(entry));
    }
    long timeout = SetTable.timeout(entry);
    if (visit.newTimeoutNanos != 0 && visit.newTimeoutNanos != timeout) {
      if (visit.hasNewTimeout()) {
        restart(visit, SetTable.meta(entry), visit.newTimeoutNanos);
        isChanged = true;
      }
    } else if (!visit.related) {
      long before = SetTable.deadline(entry);
      SetTable.setDeadline(entry, visit.nowNanos + timeout);
      if (notes != null && Row.passesGrain(before, visit.nowNanos + timeout, timeout)) {
        notes.movedSlowly(entry);
      }
    }
    if (isChanged) {
      noteChange(entry);
    }
  }

  private void noteChange(long entry) {
    if (notes != null) {
      notes.changed(entry);
    }
  }

  private void add(Visit<S> visit) {
    promised--;
    int added = table.add(visit);
    visit.entry = table.address(added);
    index.insert(visit.hash, added);
    visit.view.store(table.state(visit.entry));
    long timeout = visit.hasNewTimeout() ? visit.newTimeoutNanos : idleTimeoutNanos;
    restart(visit, visit.meta, timeout);
    if (notes != null) {
      notes.addedSlowly(visit.entry);
    }
  }

  private void restart(Visit<S> visit, int meta, long timeoutNanos) {
    long entry = visit.entry;
    SetTable.setTimeout(entry, meta, timeoutNanos);
    long deadline = visit.nowNanos + SetTable.timeout(entry);
    SetTable.setDeadline(entry, deadline);
    deadlines.bringForward(entryOf(visit), deadline);
  }

  /** Removes every set without a word, before the run starts. */
  void clear() {
    Visit<S> visit = newVisit();
    for (int entry = nextLive(0); entry != NONE; entry = nextLive(entry + 1)) {
      select(visit, entry);
      remove(visit);
    }
  }

  /** Adds a saved set, before the run starts. */
  Table.Loader.Outcome restore(SetKey key, long deadline, long timeoutNanos, long state) {
    long hashed = key.hash(hash);
    if (index.find(key, hashed) != NONE) {
      return Table.Loader.Outcome.DUPLICATE;
    } else if (isFull()) {
      return Table.Loader.Outcome.NO_ROOM;
    }
    int added = table.add(key);
    index.insert(hashed, added);
    Memory.copyWords(state, table.state(table.address(added)), type.bytes());
    setTimes(added, key.meta, deadline, timeoutNanos);
    return Table.Loader.Outcome.ADDED;
  }

  long homeAddress(SetKey key) {
    return index.home(key.hash(hash));
  }

  /** Gives a live set another timeout. */
  void retime(int entry, long deadline, long timeoutNanos) {
    setTimes(entry, SetTable.meta(table.address(entry)), deadline, timeoutNanos);
    noteChange(table.address(entry));
  }

  private void setTimes(int entry, int meta, long deadline, long timeoutNanos) {
    SetTable.setTimeout(table.address(entry), meta, timeoutNanos);
    SetTable.setDeadline(table.address(entry), deadline);
    deadlines.bringForward(entry, deadline);
  }

  /** Stores the state of a {@linkplain #select selected} set, and starts its new timeout. */
  public void revive(Visit<S> visit) {
    visit.view.store(table.state(visit.entry));
    restart(visit, SetTable.meta(visit.entry), visit.newTimeoutNanos);
    noteChange(visit.entry);
  }

  /** Removes the set that a visit has {@linkplain #select selected}. Its hint stays, harmlessly. */
  public void remove(Visit<S> visit) {
    int entry = entryOf(visit);
    index.remove(visit.hash(hash), entry);
    table.free(entry);
    if (notes != null) {
      notes.movedSlowly(visit.entry);
    }
  }

  /** No set expires before this time. */
  public long dueNanos() {
    return deadlines.earliest();
  }

  /**
   * Corrects up to {@code most} of the hints that are due by a time, and loads what removing their
   * sets will need. The caller must expire each set that has turned out to be {@link #overdue}.
   *
   * @return how many of those there are
   */
  public int findOverdue(long byNanos, int most, Visit<S> scratch) {
    overdueByNanos = byNanos;
    overdueCount = 0;
    deadlines.correctDue(byNanos, Math.min(most, overdue.length), correctHint);
    long sum = 0;
    for (int i = 0; isLarge && i < overdueCount; i++) {
      select(scratch, overdue[i]);
      sum += index.touch(scratch.hash(hash));
    }
    touched = sum;
    return overdueCount;
  }

  public int overdue(int number) {
    return overdue[number];
  }

  private long correctHint(int entry) {
    long deadline = SetTable.deadline(table.address(entry));
    if (deadline != 0 && deadline <= overdueByNanos) {
      overdue[overdueCount++] = entry;
    }
    return deadline > overdueByNanos ? deadline : DeadlineTree.NEVER;
  }

  /** The first live entry from this one on, or {@link #NONE}. */
  public int nextLive(int from) {
    for (int entry = from; entry < table.everUsed(); entry++) {
      if (SetTable.deadline(table.address(entry)) != 0) {
        return entry;
      }
    }
    return NONE;
  }

  /** How many sets are live. Another thread may ask, and gets a recent answer. */
  public int size() {
    return table.size();
  }

  public int capacity() {
    return table.capacity();
  }

  /** A copy of a live entry's state. */
  public byte[] storedState(int entry) {
    byte[] bytes = new byte[type.bytes()];
    Memory.copyToArray(table.state(table.address(entry)), bytes, 0, bytes.length);
    return bytes;
  }
}

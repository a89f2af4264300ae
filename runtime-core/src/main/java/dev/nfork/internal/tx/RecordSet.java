package dev.nfork.internal.tx;

import dev.nfork.internal.layout.StateType;
import dev.nfork.internal.layout.View;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.observe.Here;
import dev.nfork.internal.observe.Observed;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;

/**
 * One core's way into a {@link RecordArray}, and the part of its transaction's read set that lies
 * there. Structures are built from these. Callers check their own indexes.
 *
 * <p>The pool of held records grows to what the largest transaction needed and is then reused, so
 * the packet path neither allocates nor stores a reference.
 */
public final class RecordSet<V> {
  private static final int NONE = -1;

  /** So many records can be opened here without a look at the transaction's limit. */
  private static final int FREE_RECORDS = 16;

  final Transaction transaction;
  public final RecordArray array;

  private Diagnosis diagnosis;

  private final int stateSlot;
  final StateType<V> type;
  private final long base;
  private final int stride;
  private final long activeBit;

  /** The views that start each transaction in the first two records, for {@link QuickReads}. */
  private final List<View<V>> quickViews;

  /** Whether renewing or scanning may have moved them. */
  private boolean shuffled;

  private Held<V>[] held;
  private int used;

  /** Bit {@code i % 64} is set if record {@code i} may be held, so most look-ups end at once. */
  private long filter;

  /** Chains of held records by index, built only when needed: the first {@code chained} are in. */
  private int[] chainHeads = {};

  private int chained;

  /** Values that {@link #renew} took out of their records, which a handler may still be reading. */
  private final List<View<V>> spares = new ArrayList<>();

  private int sparesUsed;

  /** The ranges that scans pinned, as pairs of start and end. */
  private final IntArrayList pinnedRanges = new IntArrayList();

  /** The position of the record that only a scan is using, or {@code NONE}. */
  private int visiting = NONE;

  @SuppressWarnings("unchecked") // Java has no generic arrays.
  public RecordSet(
      Transaction transaction, RecordArray array, StateType<V> type, Diagnosis diagnosis) {
    this.diagnosis = diagnosis;
    this.transaction = transaction;
    base = array.base();
    stride = array.stride();
    this.array = array;
    this.type = type;
    held = (Held<V>[]) new Held<?>[0];
    grow();
    quickViews = List.of(held[0].view(), held[1].view());
    stateSlot =
        Observed.ON ? Here.slotOf(held[0].value().getClass().getName().replace('.', '/')) : 0;
    activeBit = transaction.enrol(this);
  }

  public Diagnosis diagnosis() {
    return diagnosis;
  }

  /** Names the records by their keys, and not by their numbers. */
  public void nameKeysWith(IntFunction<String> keyOf) {
    diagnosis = diagnosis.withKeys(keyOf);
  }

  public long address(int index) {
    return base + (long) index * stride;
  }

  /** Reads a record into the transaction, or finds it there. */
  public Held<V> open(int index) {
    transaction.leaveQuickMode();
    Held<V> record = (filter >>> index & 1) == 0 ? null : find(index);
    if (record == null) {
      return fetch(index);
    }
    if (visiting != NONE && held[visiting].index == index) {
      visiting = NONE;
    }
    if (Observed.ON) {
      record.touch.outlived = false;
    }
    return record;
  }

  V pooledValue(int position) {
    return held[position].value();
  }

  /** Takes over a quick read, whose value is already in the pool's next record. */
  void adopt(long address, long version, int site, int order) {
    if (Observed.ON) {
      transaction.witness.noteRead(held[used].touch, site, order);
    }
    transaction.activate(activeBit);
    int index = (int) ((address - base) / stride);
    held[used++].point(index, address, version);
    filter |= 1L << index;
  }

  private Held<V> fetch(int index) {
    transaction.activate(activeBit);
    if (used >= FREE_RECORDS) {
      transaction.checkLimit();
    }
    filter |= 1L << index;
    if (used == held.length) {
      grow();
    }
    Held<V> record = held[used];
    long address = address(index);
    long version;
    do {
      version = transaction.versionToRead(address);
      record.load(index, address, version);
    } while (!record.isCurrent());
    if (Observed.ON) {
      transaction.witness.noteRead(
          record.touch, transaction.witness.here.call, transaction.witness.nextRead());
      if (transaction.hasTurn()) {
        transaction.witness.announce(
            record, /* pinned= */ true, /* valueChanged= */ false, stateSlot);
      }
    }
    used++;
    transaction.keepSnapshot(version);
    return record;
  }

  private @Nullable Held<V> find(int index) {
    if (used > 0 && held[used - 1].index == index) {
      return held[used - 1];
    }
    for (; chained < used; chained++) {
      int chain = chainOf(held[chained].index);
      held[chained].nextInChain = chainHeads[chain];
      chainHeads[chain] = chained;
    }
    for (int at = chainHeads[chainOf(index)]; at != NONE; at = held[at].nextInChain) {
      if (held[at].index == index) {
        return held[at];
      }
    }
    return null;
  }

  private int chainOf(int index) {
    return (index * 0x9E3779B9) >>> Integer.numberOfLeadingZeros(chainHeads.length - 1);
  }

  private void grow() {
    int old = held.length;
    held = Arrays.copyOf(held, Math.max(4, old * 2));
    long headerBytes = (long) array.headerWords() * Long.BYTES;
    long copies = transaction.memory().reserve((held.length - old) * headerBytes);
    for (int i = old; i < held.length; i++) {
      held[i] =
          new Held<>(
              transaction, array.headerWords(), copies + (i - old) * headerBytes, type.newView());
    }
    chainHeads = new int[held.length * 2];
    Arrays.fill(chainHeads, NONE);
    chained = 0;
  }

  /** Gives a held record a new value, in a new object. */
  public void renew(Held<V> record) {
    if (sparesUsed == spares.size()) {
      spares.add(type.newView());
    }
    spares.set(sparesUsed, record.exchange(spares.get(sparesUsed)));
    sparesUsed++;
    shuffled = true;
  }

  /** A header word as memory has it now, outside the transaction. Use it only as a hint. */
  public long peekWord(int index, int word) {
    return QuickReads.wordAt(address(index), word);
  }

  /** Copies a record's last committed value to private memory, outside the transaction. */
  public void copyCommitted(int index, long target) {
    long address = array.address(index);
    long version;
    do {
      version = VersionWord.awaitUnlocked(address);
      transaction.markOrder();
      Memory.copy(address + array.valueOffset(), target, type.bytes());
      VarHandle.loadLoadFence();
    } while ((Memory.getLongVolatile(address) & ~VersionWord.PINNED) != version);
  }

  /** Makes this an attempt that cannot abort, as a scan must before it reads how far to go. */
  public void takeTurn() {
    transaction.takeTurn();
  }

  /** Announces the range that {@link #visit} is about to walk. The caller has the turn. */
  public void willVisit(int from, int to) {
    transaction.activate(activeBit);
    pinnedRanges.addInt(from);
    pinnedRanges.addInt(to);
  }

  /**
   * As {@link #open}, but the record leaves the transaction at the next visit to another, unless it
   * was changed or opened meanwhile. Its pin stays, so it still counts as read.
   */
  public Held<V> visit(int index) {
    if (visiting != NONE && held[visiting].index == index) {
      return held[visiting];
    }
    if (visiting != NONE && !held[visiting].isChanged()) {
      dropVisited();
    }
    visiting = NONE;
    int before = used;
    Held<V> record = open(index);
    if (used > before) {
      visiting = before;
    }
    return record;
  }

  private void dropVisited() {
    unchain(visiting);
    Held<V> record = held[visiting];
    held[visiting] = held[--used];
    held[used] = record;
    shuffled = true;
  }

  int heldCount() {
    return used;
  }

  Held<V> heldAt(int position) {
    return held[position];
  }

  /** Takes the records from this position on out of the chains, where each is first in turn. */
  private void unchain(int from) {
    while (chained > from) {
      Held<V> record = held[--chained];
      chainHeads[chainOf(record.index)] = record.nextInChain;
    }
  }

  boolean allCurrent() {
    for (int i = 0; i < used; i++) {
      if (!held[i].isCurrent()) {
        return false;
      }
    }
    return true;
  }

  /** Marks the changed records, and returns their number; or -1 if any record is out of date. */
  int markWrites() {
    int writes = 0;
    for (int i = 0; i < used; i++) {
      Held<V> record = held[i];
      boolean changed = record.isChanged();
      record.written = changed;
      if (!record.isCurrent()) {
        return -1;
      }
      if (changed) {
        writes++;
      }
    }
    return writes;
  }

  /** Locks the marked records: all of them, or none. */
  boolean tryLockWrites(long pin) {
    for (int i = 0; i < used; i++) {
      if (held[i].written && !held[i].tryLock(pin)) {
        unlockWrites(i);
        return false;
      }
      if (Observed.ON && held[i].written && transaction.witness.wantsBlame()) {
        transaction.witness.announce(
            held[i], /* pinned= */ false, held[i].isValueChanged(), stateSlot);
      }
    }
    return true;
  }

  void unlockWrites() {
    unlockWrites(used);
  }

  private void unlockWrites(int count) {
    for (int i = 0; i < count; i++) {
      if (held[i].written) {
        held[i].unlock();
      }
    }
  }

  boolean readsCurrent() {
    for (int i = 0; i < used; i++) {
      if (!held[i].written && !held[i].isCurrent()) {
        return false;
      }
    }
    return true;
  }

  void publishWrites(long version) {
    for (int i = 0; i < used; i++) {
      if (held[i].written) {
        held[i].publish(version);
      }
    }
  }

  /** Pins what was read before the turn was taken, and says whether all of it is current. */
  boolean pinAll() {
    for (int i = 0; i < used; i++) {
      if (VersionWord.pin(held[i].address()) != held[i].version()) {
        held[i].touch.failed = true;
        return false;
      }
    }
    return true;
  }

  void unpinAll() {
    for (int i = 0; i < used; i++) {
      VersionWord.unpin(held[i].address());
    }
    for (int i = 0; i < pinnedRanges.size(); i += 2) {
      for (int index = pinnedRanges.getInt(i); index < pinnedRanges.getInt(i + 1); index++) {
        VersionWord.unpin(array.address(index));
      }
    }
    pinnedRanges.clear();
    visiting = NONE;
  }

  void clear() {
    unchain(0);
    used = 0;
    filter = 0;
    sparesUsed = 0;
    if (shuffled) {
      shuffled = false;
      bringBack(0);
      bringBack(1);
    }
  }

  @SuppressWarnings("ReferenceEquality") // Views are pooled objects.
  private void bringBack(int position) {
    View<V> wanted = quickViews.get(position);
    View<V> found = held[position].view();
    if (found == wanted) {
      return;
    }
    int spare = spares.indexOf(wanted);
    if (spare >= 0) {
      spares.set(spare, found);
    } else {
      int other = 0;
      while (held[other].view() != wanted) {
        other++;
      }
      held[other].setView(found);
    }
    held[position].setView(wanted);
  }
}

package dev.nfork.internal.tx;

import dev.nfork.internal.layout.StateType;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.observe.Observed;
import java.lang.invoke.VarHandle;
import java.util.BitSet;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * One core's way into a {@link RecordArray}, and the part of its transaction's read set that lies
 * there. Structures are built from these. Callers check their own indexes, and {@linkplain Attempt
 * doom} the attempt if anything is thrown.
 */
public final class RecordSet<V> extends HeldRecords<V> {
  /** So many records can be opened here without a look at the transaction's limit. */
  private static final int FREE_RECORDS = 16;

  public final RecordArray array;

  private Diagnosis diagnosis;

  private final long base;
  private final int stride;

  /** Its number in the {@link ReadSet}, which also sets the flag. The same on every core. */
  public final int id;

  boolean isActive;

  /** The records that scans have pinned, held or not. */
  private final BitSet visited = new BitSet(0);

  /** Stands for the latest of them that is not held. */
  private final Held<V> passing;

  private boolean exempt;

  /** Room for a value's fields; 0 until a profiler needs it. */
  private long scratch;

  /** Null unless the transaction has a journal. */
  @Nullable Watcher watcher;

  public RecordSet(
      Transaction transaction, RecordArray array, StateType<V> type, Diagnosis diagnosis) {
    super(transaction, type, array.headerWords());
    this.diagnosis = diagnosis;
    this.array = array;
    base = array.base();
    stride = array.stride();
    long headerCopy = transaction.memory.reserve((long) array.headerWords() * Long.BYTES);
    passing = new Held<>(transaction, array.headerWords(), headerCopy, type.newView());
    id = transaction.reads.enrol(this);
  }

  public Diagnosis diagnosis() {
    return diagnosis;
  }

  /** The class of the values that handlers see. */
  public Class<?> valueClass() {
    return held[0].value().getClass();
  }

  /** Names the records by their keys, and not by their numbers. */
  public void nameKeysWith(IntFunction<String> keyOf) {
    diagnosis = diagnosis.withKeys(keyOf);
  }

  /** For a transaction that has a {@link Journal}. */
  public void watchWith(Watcher added) {
    watcher = added;
  }

  /** Where a held value's fields are as a commit would store them, until the next call. */
  long scratchCopyOf(Held<V> record) {
    if (scratch == 0) {
      scratch = transaction.memory.allocate(type.bytes());
    }
    type.layout().store(record.value(), scratch);
    return scratch;
  }

  int indexOf(long address) {
    return (int) ((address - base) / stride);
  }

  public long address(int index) {
    return base + (long) index * stride;
  }

  /** Reads a record into the transaction, or finds it there. It stays until the attempt ends. */
  public Held<V> open(int index) {
    transaction.beginAccess();
    Held<V> record = find(index);
    if (record == null) {
      return fetch(index);
    }
    if (Observed.ON) {
      record.touch.outlived = false;
    }
    return record;
  }

  /** The record that was read last, as {@link #open} would give it; or null. */
  public @Nullable Held<V> latest() {
    transaction.beginAccess();
    return used == 0 ? null : open(held[used - 1].index);
  }

  /** Takes over a quick read, whose value is already in the pool's record at that position. */
  void adopt(int position, long address, long version, int site, int order) {
    if (Observed.ON) {
      transaction.witness.noteRead(held[position].touch, site, order);
    }
    transaction.reads.activate(this);
    held[position].point(indexOf(address), address, version);
    hold(position);
  }

  private Held<V> fetch(int index) {
    transaction.reads.activate(this);
    if (used >= FREE_RECORDS && !exempt) {
      transaction.limit.check();
    }
    Held<V> record = nextFree();
    long address = address(index);
    long version;
    do {
      version = transaction.versionToRead(address);
      record.load(index, address, version);
    } while (!record.isCurrent());
    noteRead(record);
    hold(used);
    transaction.keepSnapshot(version);
    if (Observed.ON) {
      transaction.witness.read(this, address, version);
    }
    return record;
  }

  private void noteRead(Held<V> record) {
    if (Observed.ON) {
      Witness witness = transaction.witness;
      witness.noteRead(record.touch, witness.here.call, witness.nextRead());
      if (transaction.hasTurn()) {
        witness.holds(this, record, /* pinned= */ true);
      }
    }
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
    transaction.requireLatestSettings();
  }

  /**
   * A record whose header words a scan may read until its next visit. This takes the turn and pins
   * the record, so it counts as read without being held.
   */
  public Held<V> visit(int index) {
    transaction.takeTurn();
    Held<V> record = find(index);
    if (record != null) {
      return record;
    }
    transaction.reads.activate(this);
    visited.set(index);
    long address = address(index);
    passing.point(index, address, transaction.versionToRead(address));
    noteRead(passing);
    if (Observed.ON) {
      transaction.witness.read(this, address, passing.version());
    }
    return passing;
  }

  /** For the rest of the attempt, these records do not count against the {@link RecordLimit}. */
  public void exempt() {
    transaction.beginAccess();
    transaction.reads.activate(this);
    exempt = true;
  }

  public boolean isExempt() {
    return exempt;
  }

  boolean allCurrent() {
    for (int i = 0; i < used; i++) {
      if (!held[i].isCurrent()) {
        return false;
      }
    }
    return true;
  }

  int markWrites() {
    int writes = 0;
    for (int i = 0; i < used; i++) {
      Held<V> record = held[i];
      boolean changed = record.isChanged();
      record.written = changed;
      writes += changed ? 1 : 0;
    }
    return writes;
  }

  boolean tryLockWrites(long pin) {
    for (int i = 0; i < used; i++) {
      if (held[i].written && !held[i].tryLock(pin)) {
        return false;
      }
      if (Observed.ON && held[i].written) {
        transaction.witness.holds(this, held[i], /* pinned= */ false);
      }
    }
    return true;
  }

  void unlockWrites() {
    for (int i = 0; i < used; i++) {
      if (held[i].locked) {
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
      if (held[i].locked) {
        held[i].publish(version, watcher);
      }
    }
  }

  boolean pinAll() {
    for (int i = 0; i < used; i++) {
      if (!held[i].pin()) {
        return false;
      }
    }
    return true;
  }

  void unpinAll() {
    for (int i = 0; i < used; i++) {
      VersionWord.unpin(held[i].address());
    }
    for (int index = visited.nextSetBit(0); index >= 0; index = visited.nextSetBit(index + 1)) {
      VersionWord.unpin(address(index));
    }
    visited.clear();
  }

  void clear() {
    release();
    exempt = false;
  }
}

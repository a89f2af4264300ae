package dev.nfork.internal.tx;

import dev.nfork.internal.layout.View;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.observe.Observed;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** A record that the running transaction has read, with what it has written to it. Pooled. */
public final class Held<V> implements View.Guard {
  private final Transaction transaction;
  private final int headerBytes;
  private final long headerCopy;

  /** Most of a structure's own records have none, and are spared a virtual call for it. */
  private final boolean hasValue;

  final Touch touch = Observed.POSSIBLE ? new Touch() : Touch.UNUSED;

  View<V> view;

  private long address;

  /** As it was read, with neither flag. */
  private long version;

  /** Where the header words are: in the record until one is written, and then in the copy. */
  private long header;

  int index;

  /** The position of the next held record in its chain of the index in its pool, or -1. */
  int nextInChain;

  /** Whether commit found a change. */
  boolean written;

  /** Whether this core has the record locked. No call comes between the two changing. */
  boolean locked;

  Held(Transaction transaction, int headerWords, long headerCopy, View<V> view) {
    this.transaction = transaction;
    this.headerBytes = headerWords * Long.BYTES;
    this.headerCopy = headerCopy;
    this.view = view;
    hasValue = view.hasFields();
    view.guardWith(this);
  }

  /** Which record of its array this is. */
  public int index() {
    return index;
  }

  /** The handler's copy of the value. */
  public V value() {
    return view.value();
  }

  /** A header word. Few are needed as a rule, so they are not copied until one is written. */
  public long word(int word) {
    long bits = Memory.getLong(header + (long) word * Long.BYTES);
    check();
    return bits;
  }

  /** Which of the first header words, none of them negative, is the first to hold the greatest. */
  public int greatestWord(int count) {
    int best = 0;
    long most = Memory.getLong(header);
    for (int word = 1; word < count; word++) {
      long bits = Memory.getLong(header + (long) word * Long.BYTES);
      // Without a branch, as no predictor can learn which it is.
      best ^= (best ^ word) & (int) ((most - bits) >> 63);
      most = Math.max(most, bits);
    }
    check();
    return best;
  }

  /** A bit for each of the first header words, none of them negative, that is at least so much. */
  public int wordsFrom(long least, int count) {
    long bits = 0;
    for (int word = 0; word < count; word++) {
      bits |= (~(Memory.getLong(header + (long) word * Long.BYTES) - least) >>> 63) << word;
    }
    check();
    return (int) bits;
  }

  public void setWord(int word, long value) {
    if (header != headerCopy) {
      if (word(word) == value) {
        return;
      }
      copyWords(header, headerCopy);
      check();
      header = headerCopy;
    }
    Memory.putLong(headerCopy + (long) word * Long.BYTES, value);
    noteWriter();
  }

  /** For a quick read that is spilled, which must not throw. The copy may be torn. */
  void overwriteFirstWord(long value) {
    copyWords(address + Long.BYTES, headerCopy);
    Memory.putLong(headerCopy, value);
    header = headerCopy;
  }

  /** Tells the profiler that the running operation is the one that writes this record. */
  public void noteWriter() {
    if (Observed.ON) {
      transaction.witness.noteWrite(touch);
    }
  }

  private void copyWords(long from, long to) {
    // A long counter keeps the JIT from unrolling a loop that is as a rule this short.
    for (long offset = headerBytes; offset != 0; offset -= Long.BYTES) {
      Memory.putLong(to + offset - Long.BYTES, Memory.getLong(from + offset - Long.BYTES));
    }
  }

  /** Copies a record whose version word was just seen to be {@code version}. */
  void load(int index, long address, long version) {
    point(index, address, version);
    if (hasValue) {
      view.load(valueAddress());
    }
  }

  /** As {@link #load}, but leaves the copying of the value to the caller. */
  void point(int index, long address, long version) {
    this.index = index;
    this.address = address;
    this.version = version;
    header = address + Long.BYTES;
  }

  long valueAddress() {
    return address + Long.BYTES + headerBytes;
  }

  @Override
  public void checkFetched() {
    try {
      transaction.throwIfDoomed();
      check();
    } catch (Throwable thrown) {
      transaction.marks |= Attempt.DOOMED;
      transaction.doom(thrown);
      throw thrown;
    }
  }

  private void check() {
    if (!isCurrent()) {
      throw transaction.abort();
    }
  }

  /** Whether nothing has written the record since it was read, so all loads from it were good. */
  boolean isCurrent() {
    VarHandle.loadLoadFence();
    return noted((Memory.getLongVolatile(address) & ~VersionWord.PINNED) == version);
  }

  private boolean noted(boolean good) {
    if (Observed.ON && !good) {
      touch.failed = true;
    }
    return good;
  }

  /** Compares with memory, not with a saved copy, so it holds only if {@link #isCurrent} does. */
  boolean isChanged() {
    return header == headerCopy || isValueChanged();
  }

  boolean isValueChanged() {
    return hasValue && view.differs(valueAddress());
  }

  long address() {
    return address;
  }

  long version() {
    return version;
  }

  /** Locks the record if it is still as it was read; {@code pin} is the holder's own pin, or 0. */
  boolean tryLock(long pin) {
    locked = Memory.compareAndSetLong(address, version | pin, version | VersionWord.LOCKED);
    return noted(locked);
  }

  /** Pins the record, and says whether it is still as it was read. */
  boolean pin() {
    return noted(VersionWord.pin(address) == version);
  }

  void unlock() {
    Memory.putLongRelease(address, version);
    locked = false;
  }

  /** Writes the changes to the locked record, and unlocks it. */
  void publish(long newVersion, @Nullable Watcher watcher) {
    long formerFirstWord = watcher == null ? Watcher.MORE : firstWordIfAloneChanged();
    if (header == headerCopy) {
      copyWords(headerCopy, address + Long.BYTES);
    }
    if (hasValue) {
      view.store(valueAddress());
    }
    if (watcher != null) {
      watcher.wrote(index, address + Long.BYTES, formerFirstWord);
    }
    if (Observed.ON) {
      Witness witness = transaction.witness;
      witness.history.wrote(address, version, newVersion, witness.ticket());
    }
    Memory.putLongRelease(address, newVersion);
    locked = false;
  }

  private long firstWordIfAloneChanged() {
    if (header != headerCopy || isValueChanged()) {
      return Watcher.MORE;
    }
    long words = address + Long.BYTES;
    for (long offset = Long.BYTES; offset < headerBytes; offset += Long.BYTES) {
      if (Memory.getLong(headerCopy + offset) != Memory.getLong(words + offset)) {
        return Watcher.MORE;
      }
    }
    return Memory.getLong(words);
  }
}

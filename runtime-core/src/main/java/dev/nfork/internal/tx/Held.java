package dev.nfork.internal.tx;

import dev.nfork.internal.layout.View;
import dev.nfork.internal.memory.Memory;
import java.lang.invoke.VarHandle;

/** A record that the running transaction has read, with what it has written to it. Pooled. */
public final class Held<V> {
  private final Transaction transaction;
  private final long[] words;
  private final int valueOffset;
  private final Runnable guard = this::check;
  private View<V> view;
  private long address;

  /** As it was read, with neither flag. */
  private long version;

  private boolean headerWritten;

  int index;

  /** The position of the next held record in its chain of the index in {@link Records}, or -1. */
  int nextInChain;

  /** Whether commit found a change. */
  boolean written;

  Held(Transaction transaction, RecordArray array, View<V> view) {
    this.transaction = transaction;
    this.words = new long[array.headerWords()];
    this.valueOffset = array.valueOffset();
    this.view = view;
    view.guardWith(guard);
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
    if (headerWritten) {
      return words[word];
    }
    long value = Memory.getLong(address + RecordArray.wordOffset(word));
    check();
    return value;
  }

  public void setWord(int word, long value) {
    if (!headerWritten) {
      if (word(word) == value) {
        return;
      }
      copyHeader();
    }
    words[word] = value;
  }

  private void copyHeader() {
    for (int i = 0; i < words.length; i++) {
      words[i] = Memory.getLong(address + RecordArray.wordOffset(i));
    }
    check();
    headerWritten = true;
  }

  /** Copies a record whose version word was just seen to be {@code version}. */
  void load(int index, long address, long version) {
    this.index = index;
    this.address = address;
    this.version = version;
    headerWritten = false;
    view.load(address + valueOffset);
  }

  /** Takes {@code fresh} as a new value, and returns the old view, which stays readable. */
  View<V> exchange(View<V> fresh) {
    View<V> old = view;
    view = fresh;
    fresh.guardWith(guard);
    fresh.reset();
    return old;
  }

  private void check() {
    if (!isCurrent()) {
      throw transaction.abort();
    }
  }

  /** Whether nothing has written the record since it was read, so all loads from it were good. */
  boolean isCurrent() {
    VarHandle.loadLoadFence();
    return (Memory.getLongVolatile(address) & ~VersionWord.PINNED) == version;
  }

  /** Compares with memory, not with a saved copy, so it holds only if {@link #isCurrent} does. */
  boolean isChanged() {
    return headerWritten || view.differs(address + valueOffset);
  }

  long address() {
    return address;
  }

  long version() {
    return version;
  }

  /** Locks the record if it is still as it was read; {@code pin} is the holder's own pin, or 0. */
  boolean tryLock(long pin) {
    return Memory.compareAndSetLong(address, version | pin, version | VersionWord.LOCKED);
  }

  void unlock() {
    Memory.putLongRelease(address, version);
  }

  /** Writes the changes to the locked record, and unlocks it. */
  void publish(long newVersion) {
    if (headerWritten) {
      for (int i = 0; i < words.length; i++) {
        Memory.putLong(address + RecordArray.wordOffset(i), words[i]);
      }
    }
    view.store(address + valueOffset);
    Memory.putLongRelease(address, newVersion);
  }
}

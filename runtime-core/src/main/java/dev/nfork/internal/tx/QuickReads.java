package dev.nfork.internal.tx;

import dev.nfork.internal.layout.Layout;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.observe.Observed;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * The first two records that a transaction reads through one structure, kept in plain fields. Most
 * handlers read no more, and then pay for nothing else. Anything more makes the transaction
 * {@linkplain #spill spill} these into their {@link RecordSet}, so this is the same protocol,
 * written short. Handles extend this class, which saves loads on every access.
 *
 * <p>A structure reads a record's {@link #versionAt}, then any header words that it wants, and then
 * calls {@link #readQuickly}, which vouches for all of it.
 */
public abstract class QuickReads<V> extends QuickPart {
  /** An array of up to so many bytes is taken to stay in the cache. */
  private static final int CACHED_BYTES = 1 << 20;

  protected final Transaction transaction;

  /** The general way to the same records. */
  protected final RecordSet<V> records;

  private final Layout<V> layout;
  private final long valueOffset;

  // Its two bits in each of the attempt's words; none if it takes no quick reads.
  private final long first;
  private final long second;

  private long address0;
  private long version0;
  private long address1;
  private long version1;

  /** The new first header word of the first record, while that is {@link Attempt#rewritten}. */
  private long newWord;

  // Only in an observed run: where each was read, and in which order.
  private final int[] sites = new int[2];
  private final int[] orders = new int[2];

  // The values of the first two records in the pool, so that spilling copies nothing.
  private final V value0;
  private final V value1;

  private final V peeked;

  @SuppressWarnings("UnusedVariable") // It keeps the loads from being optimised away.
  private long touched;

  protected QuickReads(RecordSet<V> records) {
    // Holders need attaching, which only the general way does.
    super(records.type.hasHolders() ? 0 : records.transaction.nextQuickBits());
    this.records = records;
    transaction = records.transaction;
    layout = records.type.layout();
    valueOffset = records.array.valueOffset();
    first = Long.lowestOneBit(bits);
    second = first << 1;
    value0 = records.heldAt(0).value();
    value1 = records.heldAt(1).value();
    peeked = records.type.newView().value();
    transaction.addQuickReads(this);
  }

  /** Generated code returns a constant here, so that the JIT needs no check of its class. */
  protected Layout<V> layout() {
    return layout;
  }

  public static long versionAt(long address) {
    return Memory.getLongVolatile(address);
  }

  /** A header word as memory has it now. Until something vouches for it, it is only a hint. */
  public static long wordAt(long address, int word) {
    return Memory.getLong(address + RecordArray.wordOffset(word));
  }

  // These three are for a structure that is Hintable by index.

  public final boolean isLarge() {
    return (long) records.array.count() * records.array.stride() > CACHED_BYTES;
  }

  public final void touch(int index) {
    touched += Memory.getLong(nearestAddress(index));
  }

  public final Object peek(int index) {
    layout().load(peeked, nearestAddress(index) + valueOffset);
    return peeked;
  }

  private long nearestAddress(int index) {
    return records.address(Integer.compareUnsigned(index, records.array.count()) < 0 ? index : 0);
  }

  /** A record's value, read into the transaction. */
  protected final V value(int index) {
    try {
      long address = records.address(index);
      V value = readQuickly(address, versionAt(address));
      return value != null ? value : records.open(index).value();
    } catch (Throwable thrown) {
      transaction.marks |= Attempt.DOOMED;
      transaction.doom(thrown);
      throw thrown;
    }
  }

  /** The record's value; or null, which says nothing but that {@link RecordSet#open} is needed. */
  protected final @Nullable V readQuickly(long address, long version) {
    long taken = transaction.taken;
    if (bits == 0 || !transaction.mayReadQuickly(version)) {
      return null;
    } else if ((taken & bits) == 0) {
      address0 = address;
      version0 = version;
      return copy(value0, address, version, taken | first) ? value0 : null;
    } else if ((taken & first) == 0) {
      return null;
    } else if (address == address0) {
      return version == version0 && isAt(address, version) ? value0 : null;
    } else if ((taken & second) != 0) {
      return address == address1 && version == version1 && isAt(address, version) ? value1 : null;
    }
    address1 = address;
    version1 = version;
    return copy(value1, address, version, taken | second) ? value1 : null;
  }

  /** Whether it ever does. This is a constant. */
  protected final boolean takesQuickReads() {
    return bits != 0;
  }

  /** Whether it still does in this attempt. */
  protected final boolean mayReadQuickly() {
    return bits != 0 && transaction.isQuick();
  }

  /** 1 once a record has been read quickly, and until then 0. */
  protected final int quickOrdinal() {
    return (transaction.taken & first) == 0 ? 0 : 1;
  }

  /** The address of the latest record that was read quickly, or 0. */
  protected final long latestAddress() {
    long taken = transaction.taken;
    return (taken & first) == 0 ? 0 : (taken & second) == 0 ? address0 : address1;
  }

  /** Vouches for the words just read at {@link #latestAddress}, which is not 0. */
  protected final boolean isLatestCurrent() {
    return (transaction.taken & second) == 0 ? isAt(address0, version0) : isAt(address1, version1);
  }

  /**
   * Writes the first header word of the record at {@link #latestAddress}, if that can be done
   * quickly. Until a spill, {@link #wordAt} still gives the old one.
   */
  protected final boolean rewriteLatest(long word) {
    if ((transaction.taken & second) != 0 || (Observed.ON && transaction.witness.wantsBlame())) {
      return false;
    }
    newWord = word;
    transaction.rewritten |= first;
    transaction.markUnusual();
    return true;
  }

  @Override
  final long changed(long taken) {
    Layout<V> exact = layout();
    return ((taken & first) != 0 && exact.differs(value0, address0 + valueOffset) ? first : 0)
        | ((taken & second) != 0 && exact.differs(value1, address1 + valueOffset) ? second : 0);
  }

  @Override
  final boolean areCurrent(long chosen) {
    return ((chosen & first) == 0 || versionAt(address0) == version0)
        && ((chosen & second) == 0 || versionAt(address1) == version1);
  }

  @Override
  final boolean tryLock(long written) {
    return ((written & first) == 0 || tryLock(address0, version0, first))
        && ((written & second) == 0 || tryLock(address1, version1, second));
  }

  private boolean tryLock(long address, long version, long bit) {
    boolean isLocked = Memory.compareAndSetLong(address, version, version | VersionWord.LOCKED);
    transaction.locked |= isLocked ? bit : 0;
    return isLocked;
  }

  @Override
  final void release(long locked, long newVersion) {
    if ((locked & first) != 0) {
      long formerFirstWord = Watcher.MORE;
      if (newVersion != Commit.UNDECIDED && (transaction.rewritten & first) != 0) {
        if (transaction.journal != null && !layout().differs(value0, address0 + valueOffset)) {
          formerFirstWord = wordAt(address0, 0);
        }
        Memory.putLong(address0 + RecordArray.wordOffset(0), newWord);
      }
      release(value0, address0, version0, newVersion, formerFirstWord);
      transaction.locked &= ~first;
    }
    if ((locked & second) != 0) {
      release(value1, address1, version1, newVersion, Watcher.MORE);
      transaction.locked &= ~second;
    }
  }

  private void release(V value, long address, long version, long newVersion, long formerFirstWord) {
    if (newVersion != Commit.UNDECIDED) {
      layout().store(value, address + valueOffset);
      if (transaction.journal != null && records.watcher != null) {
        records.watcher.wrote(records.indexOf(address), address + Long.BYTES, formerFirstWord);
      }
      if (Observed.ON) {
        Witness witness = transaction.witness;
        witness.history.wrote(address, version, newVersion, witness.ticket());
      }
    }
    Memory.putLongRelease(address, newVersion == Commit.UNDECIDED ? version : newVersion);
  }

  /** Moves the records to the general way. It can be repeated, if it was cut short. */
  final void spill(long taken) {
    if ((taken & first) != 0) {
      records.adopt(0, address0, version0, sites[0], orders[0]);
      if ((transaction.rewritten & first) != 0) {
        records.heldAt(0).overwriteFirstWord(newWord);
      }
    }
    if ((taken & second) != 0) {
      records.adopt(1, address1, version1, sites[1], orders[1]);
    }
  }

  private boolean copy(V value, long address, long version, long taken) {
    layout().load(value, address + valueOffset);
    if (!isAt(address, version)) {
      return false;
    }
    transaction.taken = taken;
    if (Observed.ON) {
      noteRead((taken & second) == 0 ? 0 : 1, address, version);
    }
    return true;
  }

  private void noteRead(int which, long address, long version) {
    sites[which] = transaction.witness.here.call;
    orders[which] = transaction.witness.nextRead();
    transaction.witness.read(records, address, version);
  }

  private static boolean isAt(long address, long version) {
    VarHandle.loadLoadFence();
    return Memory.getLong(address) == version;
  }
}

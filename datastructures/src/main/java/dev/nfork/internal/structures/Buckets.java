package dev.nfork.internal.structures;

import dev.nfork.internal.hash.KeyedHash;
import dev.nfork.internal.hash.Tags;
import dev.nfork.internal.layout.Layout;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.observe.Observed;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.SharedState;
import dev.nfork.internal.tx.Held;
import dev.nfork.internal.tx.QuickReads;
import dev.nfork.internal.tx.RecordArray;
import dev.nfork.internal.tx.RecordSet;
import dev.nfork.internal.tx.Witness;
import java.util.function.IntPredicate;
import java.util.function.IntToLongFunction;

/**
 * A map's index, from a key's hash to its entry. A bucket is one record: eight {@link Tags}, their
 * entries' numbers, and a count of the keys that passed it because it was full. Removal lowers the
 * counts again and brings back a key that had passed, so there are no tombstones and churn leaves
 * nothing behind.
 */
final class Buckets extends QuickReads<Object> {
  static final int NONE = -1;

  private static final int TAGS = 0;
  private static final int PASSED = 1;

  /** The first of the words that hold two entry numbers each. */
  private static final int ENTRIES = 2;

  private final int count;
  private final long firstTags;
  private final Witness witness;

  Buckets(Core core, String name, int capacity) {
    SharedState shared = core.shared();
    int size = Tags.bucketsFor(capacity);
    RecordArray array =
        shared.part(
            name + " buckets",
            RecordArray.class,
            () -> RecordArray.allocate(shared.memoryFor(name), size, ENTRIES + Tags.SLOTS / 2, 0));
    super(
        new RecordSet<>(
            core.transaction(),
            array,
            core.stateType(Layout.NONE),
            new Causes(name, core).ofBuckets()));
    witness = core.transaction().witness;
    count = size;
    firstTags = array.addressOfWord(0, TAGS);
  }

  /**
   * The entry that probably has the key; if none does, any. This reads no bucket into the
   * transaction: an entry holds its own key, so a hit does not depend on its neighbours.
   */
  int guess(long hash) {
    long tags = homeAddress(hash);
    long slots = Tags.matching(Memory.getLong(tags), hash);
    return Memory.getInt(tags + (long) ENTRIES * Long.BYTES + Tags.firstIntOffset(slots));
  }

  /** Loads the bucket that {@link #guess} will read. The caller must use the result. */
  long touch(long hash) {
    return Memory.getLong(homeAddress(hash));
  }

  long homeAddress(long hash) {
    return firstTags + KeyedHash.reduce(hash, count) * Memory.LINE_BYTES;
  }

  /** As {@link #search}, but outside the transaction, so that the result is only a guess. */
  int peek(long hash, IntPredicate seemsToHaveKey) {
    int at = home(hash);
    for (int visited = 0; visited < count; visited++, at = next(at)) {
      long tags = records.peekWord(at, TAGS);
      for (long slots = Tags.matching(tags, hash); slots != 0; slots &= slots - 1) {
        int slot = Tags.first(slots);
        int entry = entryIn(records.peekWord(at, ENTRIES + (slot >>> 1)), slot);
        if (seemsToHaveKey.test(entry)) {
          return entry;
        }
      }
      if (records.peekWord(at, PASSED) == 0) {
        break;
      }
    }
    return NONE;
  }

  @Override
  protected Layout<Object> layout() {
    return Layout.NONE;
  }

  /** Whether a quick read shows that no entry has this hash. False says nothing. */
  boolean lacks(long hash) {
    long address = records.address(home(hash));
    long version = versionAt(address);
    return Tags.matching(wordAt(address, TAGS), hash) == 0
        && wordAt(address, PASSED) == 0
        && readQuickly(address, version) != null;
  }

  /** The entry that passes the test, or {@link #NONE}. The buckets read make a miss a read. */
  int search(long hash, IntPredicate hasKey) {
    int at = home(hash);
    for (int visited = 0; visited < count; visited++, at = next(at)) {
      Held<Object> bucket = records.open(at);
      for (long slots = Tags.matching(bucket.word(TAGS), hash); slots != 0; slots &= slots - 1) {
        int entry = entryAt(bucket, Tags.first(slots));
        if (hasKey.test(entry)) {
          return entry;
        }
      }
      if (bucket.word(PASSED) == 0) {
        break;
      }
    }
    return NONE;
  }

  /** There are twice as many slots as entries, so one is always found. */
  void insert(long hash, int entry) {
    for (int at = home(hash); ; at = next(at)) {
      Held<Object> bucket = records.open(at);
      long tags = bucket.word(TAGS);
      if (Tags.empty(tags) != 0) {
        int slot = Tags.first(Tags.empty(tags));
        int word = ENTRIES + (slot >>> 1);
        int shift = (slot & 1) * Integer.SIZE;
        bucket.setWord(
            word, (bucket.word(word) & ~(0xFFFF_FFFFL << shift)) | (long) entry << shift);
        bucket.setWord(TAGS, Tags.with(tags, slot, hash));
        return;
      }
      bucket.setWord(PASSED, bucket.word(PASSED) + 1);
    }
  }

  /** As {@link #insert}, before any worker runs. */
  void restore(long hash, int entry) {
    int at = home(hash);
    for (; Tags.empty(records.peekWord(at, TAGS)) == 0; at = next(at)) {
      records.array.initialiseWord(at, PASSED, records.peekWord(at, PASSED) + 1);
    }
    long tags = records.peekWord(at, TAGS);
    int slot = Tags.first(Tags.empty(tags));
    Memory.putInt(records.array.addressOfWord(at, ENTRIES) + (long) slot * Integer.BYTES, entry);
    records.array.initialiseWord(at, TAGS, Tags.with(tags, slot, hash));
  }

  /** Likewise. */
  void clear() {
    records.array.clear(0, count);
  }

  /** Removes an entry that was inserted with this hash. */
  void remove(long hash, int entry, IntToLongFunction hashOf) {
    int at = unlink(hash, entry);
    if (records.open(at).word(PASSED) != 0) {
      bringBack(next(at), hashOf);
    }
  }

  /** Returns the bucket that it was in. */
  private int unlink(long hash, int entry) {
    for (int at = home(hash); ; at = next(at)) {
      Held<Object> bucket = records.open(at);
      long tags = bucket.word(TAGS);
      for (long slots = Tags.matching(tags, hash); slots != 0; slots &= slots - 1) {
        if (entryAt(bucket, Tags.first(slots)) == entry) {
          bucket.setWord(TAGS, Tags.without(tags, Tags.first(slots)));
          return at;
        }
      }
      bucket.setWord(PASSED, bucket.word(PASSED) - 1);
    }
  }

  /** Moves an entry that overflowed into a bucket to the slot that has become free before it. */
  private void bringBack(int from, IntToLongFunction hashOf) {
    Held<Object> bucket = records.open(from);
    for (int slot = 0; slot < Tags.SLOTS; slot++) {
      if (!Tags.isEmpty(bucket.word(TAGS), slot)) {
        int entry = entryAt(bucket, slot);
        long hash = hashOf.applyAsLong(entry);
        if (next((int) KeyedHash.reduce(hash, count)) == from) {
          unlink(hash, entry);
          insert(hash, entry);
          if (bucket.word(PASSED) != 0) {
            bringBack(next(from), hashOf);
          }
          return;
        }
      }
    }
  }

  private int home(long hash) {
    if (Observed.ON) {
      witness.setOperand(hash);
    }
    return (int) KeyedHash.reduce(hash, count);
  }

  private int next(int bucket) {
    return bucket + 1 == count ? 0 : bucket + 1;
  }

  private static int entryAt(Held<Object> bucket, int slot) {
    return entryIn(bucket.word(ENTRIES + (slot >>> 1)), slot);
  }

  private static int entryIn(long word, int slot) {
    return (int) (word >>> ((slot & 1) * Integer.SIZE));
  }
}

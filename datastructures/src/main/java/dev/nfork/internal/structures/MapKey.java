package dev.nfork.internal.structures;

import dev.nfork.internal.hash.KeyedHash;
import dev.nfork.internal.tx.Held;
import dev.nfork.internal.tx.QuickReads;
import dev.nfork.internal.tx.RecordSet;

/**
 * A map's key, packed into words by generated code. Most keys fit the first two, which are fields
 * so that they need no loop. The map extends this class, which saves a load on each access.
 */
abstract class MapKey<V> extends QuickReads<V> {
  static final int FIRST = Leases.WORDS;
  static final int INLINE_WORDS = 2;

  private final long firstSecret;
  private final long secondSecret;
  private final boolean isWide;
  private final long[] rest;
  private long word0;
  private long word1;

  MapKey(RecordSet<V> entries, int words, KeyedHash hash) {
    super(entries);
    firstSecret = hash.first();
    secondSecret = hash.second();
    isWide = words > INLINE_WORDS;
    rest = new long[Math.max(0, words - INLINE_WORDS)];
  }

  /** Generated code passes a constant index, so this compiles to one store. */
  protected final void setKeyWord(int index, long word) {
    if (index == 0) {
      word0 = word;
    } else if (index == 1) {
      word1 = word;
    } else {
      rest[index - INLINE_WORDS] = word;
    }
  }

  protected final long keyWord(int index) {
    return index == 0 ? word0 : index == 1 ? word1 : rest[index - INLINE_WORDS];
  }

  /** A word after the inline ones. */
  final long restWord(int index) {
    return rest[index - INLINE_WORDS];
  }

  /** Whether an entry can hold the packed key. */
  boolean fits() {
    return true;
  }

  /** The header words of an entry. */
  static int entryWords(int keyWords) {
    return FIRST + Math.max(INLINE_WORDS, keyWords);
  }

  /** Keeps the two words that the quick ways pass in registers. */
  final void setKey(long first, long second) {
    word0 = first;
    word1 = second;
  }

  long hash() {
    return hash(word0, word1);
  }

  long hash(long first, long second) {
    long result = mix(first, second);
    return isWide ? hashRest(result) : result;
  }

  final long mix(long hash, long word) {
    return KeyedHash.mix(hash ^ firstSecret, word ^ secondSecret);
  }

  /** The hash of an entry's key, which leaves the packed key alone. */
  long hashOf(Held<?> entry) {
    long result = entry.word(FIRST);
    for (int i = 1; i < INLINE_WORDS + rest.length; i++) {
      result = mix(result, entry.word(FIRST + i));
    }
    return result;
  }

  long hashRest(long start) {
    long result = start;
    for (long word : rest) {
      result = mix(result, word);
    }
    return result;
  }

  /** Whether the entry at an address has the key, by words that nothing has vouched for. */
  final boolean seemsAt(long address) {
    return seemsAt(address, word0, word1);
  }

  final boolean seemsAt(long address, long first, long second) {
    return wordAt(address, FIRST) == first
        && wordAt(address, FIRST + 1) == second
        && (!isWide || restSeemsAt(address));
  }

  boolean restSeemsAt(long address) {
    for (int i = 0; i < rest.length; i++) {
      if (wordAt(address, FIRST + INLINE_WORDS + i) != rest[i]) {
        return false;
      }
    }
    return true;
  }

  boolean isIn(Held<?> entry) {
    for (int i = 0; i < INLINE_WORDS + rest.length; i++) {
      if (entry.word(FIRST + i) != keyWord(i)) {
        return false;
      }
    }
    return true;
  }

  void writeTo(Held<?> entry) {
    for (int i = 0; i < INLINE_WORDS + rest.length; i++) {
      entry.setWord(FIRST + i, keyWord(i));
    }
  }

  void readFrom(Held<?> entry) {
    for (int i = 0; i < INLINE_WORDS + rest.length; i++) {
      setKeyWord(i, entry.word(FIRST + i));
    }
  }

  /** Room for a key's words, apart from the packed key. */
  final long[] newCopy() {
    return new long[INLINE_WORDS + rest.length];
  }

  static void copy(Held<?> entry, long[] copy) {
    for (int i = 0; i < copy.length; i++) {
      copy[i] = entry.word(FIRST + i);
    }
  }

  final void copyTo(long[] copy) {
    for (int i = 0; i < copy.length; i++) {
      copy[i] = keyWord(i);
    }
  }

  final void readFrom(long[] copy) {
    for (int i = 0; i < copy.length; i++) {
      setKeyWord(i, copy[i]);
    }
  }

  void peekFrom(long address) {
    for (int i = 0; i < INLINE_WORDS + rest.length; i++) {
      setKeyWord(i, wordAt(address, FIRST + i));
    }
  }
}

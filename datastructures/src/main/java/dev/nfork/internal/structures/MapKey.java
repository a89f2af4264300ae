package dev.nfork.internal.structures;

import dev.nfork.internal.hash.KeyedHash;
import dev.nfork.internal.tx.Held;

/**
 * A map's key, packed into words by generated code. Most keys fit the first two, which are fields
 * so that they need no loop.
 */
public final class MapKey {
  private static final int FIRST = Leases.WORDS;
  private static final int INLINE_WORDS = 2;

  private final KeyedHash hash;
  private final long[] rest;
  private long word0;
  private long word1;

  MapKey(int words, KeyedHash hash) {
    this.hash = hash;
    rest = new long[Math.max(0, words - INLINE_WORDS)];
  }

  /** Generated code passes a constant index, so this compiles to one store. */
  public void set(int index, long word) {
    if (index == 0) {
      word0 = word;
    } else if (index == 1) {
      word1 = word;
    } else {
      rest[index - INLINE_WORDS] = word;
    }
  }

  public long get(int index) {
    return index == 0 ? word0 : index == 1 ? word1 : rest[index - INLINE_WORDS];
  }

  /** The header words of an entry. */
  int entryWords() {
    return FIRST + INLINE_WORDS + rest.length;
  }

  long hash() {
    long result = hash.of(word0, word1);
    for (long word : rest) {
      result = hash.of(result, word);
    }
    return result;
  }

  boolean isIn(Held<?> entry) {
    if (entry.word(FIRST) != word0 || entry.word(FIRST + 1) != word1) {
      return false;
    }
    for (int i = 0; i < rest.length; i++) {
      if (entry.word(FIRST + INLINE_WORDS + i) != rest[i]) {
        return false;
      }
    }
    return true;
  }

  void writeTo(Held<?> entry) {
    for (int i = 0; i < INLINE_WORDS + rest.length; i++) {
      entry.setWord(FIRST + i, get(i));
    }
  }

  void readFrom(Held<?> entry) {
    for (int i = 0; i < INLINE_WORDS + rest.length; i++) {
      set(i, entry.word(FIRST + i));
    }
  }
}

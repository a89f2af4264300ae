package dev.nfork.examples.ipsec;

import dev.nfork.LongArray;

/**
 * State that accepts each sequence number once (RFC 4303, section 3.4.3), in each of two windows.
 * The bits are in a ring, so a new number clears a word and shifts nothing (RFC 6479). The ring is
 * as large as any window, so saved state suits them all.
 */
class ReplayWindow {
  static final int MAX_SIZE = 32_768;
  private static final int WORDS = MAX_SIZE / Long.SIZE + 1;

  // Each of these has a part for the first window, and then one for the second.
  final LongArray accepted = new LongArray(2 * WORDS);
  final LongArray highest = new LongArray(2);

  long firstWindow;
  long secondWindow;

  /** Whether a number is not too old to tell, and has not been accepted. */
  final boolean isNew(long window, long sequence, int size) {
    int part = window == firstWindow ? 0 : 1;
    if (window != firstWindow && window != secondWindow) {
      return sequence > 0;
    }
    return sequence > highest.get(part)
        || (sequence > 0
            && highest.get(part) - sequence < size
            && (accepted.get(wordOf(part, sequence / Long.SIZE)) >>> sequence & 1) == 0);
  }

  /**
   * Only an authentic packet may move a window, or take over the one that the other association has
   * not.
   */
  final void accept(long window, long other, long sequence) {
    int part = window == firstWindow ? 0 : window == secondWindow ? 1 : begin(window, other);
    long block = sequence / Long.SIZE;
    for (long stale = Math.max(highest.get(part) / Long.SIZE, block - WORDS);
        stale < block;
        stale++) {
      accepted.set(wordOf(part, stale + 1), 0);
    }
    highest.set(part, Math.max(highest.get(part), sequence));
    accepted.set(wordOf(part, block), accepted.get(wordOf(part, block)) | 1L << sequence);
  }

  private int begin(long window, long other) {
    int part = firstWindow != 0 && firstWindow == other ? 1 : 0;
    firstWindow = part == 0 ? window : firstWindow;
    secondWindow = part == 1 ? window : secondWindow;
    highest.set(part, 0);
    accepted.set(wordOf(part, 0), 0);
    return part;
  }

  private static int wordOf(int part, long block) {
    return part * WORDS + (int) (block % WORDS);
  }
}

package dev.nfork.internal.profile;

import java.util.Arrays;
import java.util.Map;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The records with the most aborts, in fixed memory: the algorithm of Misra and Gries, whose counts
 * may be too low by a seventeenth of the total. A record is named when it is seen a second time.
 */
final class HotKeys {
  private static final int SLOTS = 16;

  private final int[] indexes = new int[SLOTS];
  private final long[] counts = new long[SLOTS];
  private final @Nullable String[] names = new String[SLOTS];
  private boolean isEmpty = true;

  void add(int index, IntFunction<String> nameOf) {
    int free = -1;
    for (int slot = 0; slot < SLOTS; slot++) {
      if (indexes[slot] == index && (counts[slot] > 0 || names[slot] != null)) {
        counts[slot]++;
        names[slot] = names[slot] == null ? nameOf.apply(index) : names[slot];
        return;
      }
      free = counts[slot] == 0 ? slot : free;
    }
    if (free < 0) {
      Arrays.setAll(counts, slot -> counts[slot] - 1);
      return;
    }
    indexes[free] = index;
    counts[free] = 1;
    names[free] = isEmpty ? nameOf.apply(index) : null;
    isEmpty = false;
  }

  void addTo(Map<String, Long> total) {
    for (int slot = 0; slot < SLOTS; slot++) {
      String name = names[slot];
      if (name != null && counts[slot] > 0) {
        total.merge(name, counts[slot], Long::sum);
      }
    }
  }
}

package dev.nfork.internal.effects;

import java.util.Map;
import org.agrona.collections.Object2IntHashMap;

/** One core's counts by name. Names past a limit share one count, so memory stays fixed. */
public final class NamedCounts {
  private static final int MAX_NAMES = 256;
  private static final String OVERFLOW = "other";

  private final Object2IntHashMap<String> slots = new Object2IntHashMap<>(-1);
  private final String[] names = new String[MAX_NAMES + 1];
  private final long[] counts = new long[MAX_NAMES + 1];

  /** Where a name's count is. */
  int slotOf(String name) {
    int slot = slots.getValue(name);
    if (slot >= 0) {
      return slot;
    }
    if (slots.size() >= MAX_NAMES && !name.equals(OVERFLOW)) {
      return slotOf(OVERFLOW);
    }
    slot = slots.size();
    names[slot] = name;
    slots.put(name, slot);
    return slot;
  }

  void add(int slot, long amount) {
    counts[slot] += amount;
  }

  public void increment(String name) {
    counts[slotOf(name)]++;
  }

  /**
   * Adds the counts that are not zero to a total. Another thread may call it, and gets recent
   * counts.
   */
  public void addTo(Map<String, Long> total) {
    for (int slot = 0; slot < slots.size(); slot++) {
      if (counts[slot] != 0 && names[slot] != null) {
        total.merge(names[slot], counts[slot], Long::sum);
      }
    }
  }
}

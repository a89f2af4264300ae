package dev.nfork.internal.profile;

import dev.nfork.internal.report.Profile;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The most frequent keys, and how many there are, in fixed memory. The first is Metwally's
 * Space-Saving, of which only the certain part of a count is reported; the second is linear
 * counting. Naming a key allocates, so it waits until the key has come a few times.
 */
final class HotKeys {
  private static final int SLOTS = 32;
  private static final int NAMED_AFTER = 3;
  private static final int MAX_REPORTED = 8;
  private static final int LOG_BITS = 14;
  private static final int BITS = 1 << LOG_BITS;

  private final long[] keys = new long[SLOTS];

  /** With what each key took over from the one that it replaced. */
  private final long[] bounds = new long[SLOTS];

  private final long[] counts = new long[SLOTS];
  private final long[] aborts = new long[SLOTS];
  private final @Nullable String[] names = new String[SLOTS];
  private final BitSet seen = new BitSet(BITS);
  private long total;

  /** Serves as an example where no key comes often. */
  private @Nullable String first;

  /** {@code name} names this key. */
  void add(long key, boolean isAbort, Supplier<String> name) {
    seen.set((int) (mixed(key) >>> (Long.SIZE - LOG_BITS)));
    int slot = slotOf(key);
    bounds[slot]++;
    counts[slot]++;
    aborts[slot] += isAbort ? 1 : 0;
    if (total++ == 0) {
      first = name.get();
      names[slot] = first;
    } else if (names[slot] == null && counts[slot] >= NAMED_AFTER) {
      names[slot] = name.get();
    }
  }

  private int slotOf(long key) {
    int least = 0;
    for (int slot = 0; slot < SLOTS; slot++) {
      if (keys[slot] == key && bounds[slot] > 0) {
        return slot;
      }
      least = bounds[slot] < bounds[least] ? slot : least;
    }
    keys[least] = key;
    counts[least] = 0;
    aborts[least] = 0;
    names[least] = null;
    return least;
  }

  private static long mixed(long key) {
    long half = key * 0x9E3779B97F4A7C15L;
    return (half ^ half >>> 32) * 0x9E3779B97F4A7C15L;
  }

  /** The hottest first. It is empty only if nothing was added. */
  static List<Profile.Key> hottestOf(List<HotKeys> all) {
    double total = all.stream().mapToDouble(each -> (double) each.total).sum();
    Map<String, Profile.Key> byName = new TreeMap<>();
    for (HotKeys each : all) {
      for (int slot = 0; slot < SLOTS; slot++) {
        String name = each.names[slot];
        if (name != null) {
          byName.merge(
              name,
              new Profile.Key(name, each.aborts[slot], (double) each.counts[slot] / total),
              (a, b) -> new Profile.Key(name, a.aborts() + b.aborts(), a.share() + b.share()));
        }
      }
    }
    for (HotKeys each : all) {
      if (byName.isEmpty() && each.first != null) {
        byName.put(each.first, new Profile.Key(each.first, 0, 1 / total));
      }
    }
    return byName.values().stream()
        .sorted(Comparator.comparingDouble(Profile.Key::share).reversed())
        .limit(MAX_REPORTED)
        .toList();
  }

  /** Past some 150,000 it stops growing. */
  static long distinctIn(List<HotKeys> all) {
    BitSet union = new BitSet(BITS);
    all.forEach(each -> union.or(each.seen));
    return Math.round(BITS * Math.log((double) BITS / Math.max(1, BITS - union.cardinality())));
  }
}

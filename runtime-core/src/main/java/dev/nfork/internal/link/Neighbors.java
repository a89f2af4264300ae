package dev.nfork.internal.link;

import dev.nfork.IpAddress;
import dev.nfork.internal.hash.KeyedHash;
import java.security.SecureRandom;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The Ethernet addresses of next hops, for all cores. An entry is replaced whole, so a look-up
 * takes no lock and makes no garbage. In a full set of entries, the one confirmed longest ago makes
 * way.
 */
final class Neighbors {
  /** After this an entry is still used, but asked for again. */
  static final long FRESH_NANOS = 20_000_000_000L;

  static final long ASK_EVERY_NANOS = 500_000_000;
  static final int MAX_UNANSWERED = 4;

  private static final int WAYS = 8;
  private static final int SETS = 1 << 13;

  static final class Neighbor {
    final int port;
    final long high;
    final long low;
    final long mac;
    final long confirmedNanos;

    // Any core writes these. Two that race only ask once more than they need to.
    volatile long askedNanos;
    volatile int unanswered;

    Neighbor(int port, IpAddress address, long mac, long confirmedNanos) {
      this.port = port;
      high = address.high();
      low = address.low();
      this.mac = mac;
      this.confirmedNanos = confirmedNanos;
    }
  }

  private final AtomicReferenceArray<@Nullable Neighbor> entries =
      new AtomicReferenceArray<>(SETS * WAYS);
  private final KeyedHash hash = KeyedHash.fromSeed(new SecureRandom().nextLong());

  @Nullable Neighbor find(int port, long high, long low) {
    int first = setOf(high, low);
    for (int way = 0; way < WAYS; way++) {
      Neighbor entry = entries.getAcquire(first + way);
      if (entry == null || (entry.low == low && entry.high == high && entry.port == port)) {
        return entry;
      }
    }
    return null;
  }

  synchronized void learn(int port, IpAddress address, long mac, long nowNanos) {
    int first = setOf(address.high(), address.low());
    int chosen = first;
    long oldest = Long.MAX_VALUE;
    for (int at = first; at < first + WAYS; at++) {
      Neighbor entry = entries.get(at);
      if (entry == null
          || (entry.low == address.low() && entry.high == address.high() && entry.port == port)) {
        chosen = at;
        break;
      }
      chosen = entry.confirmedNanos < oldest ? at : chosen;
      oldest = Math.min(oldest, entry.confirmedNanos);
    }
    entries.setRelease(chosen, new Neighbor(port, address, mac, nowNanos));
  }

  private int setOf(long high, long low) {
    return (int) KeyedHash.reduce(hash.of(high, low), SETS) * WAYS;
  }
}

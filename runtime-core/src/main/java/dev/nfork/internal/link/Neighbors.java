package dev.nfork.internal.link;

import dev.nfork.IpAddress;
import dev.nfork.internal.hash.KeyedHash;
import java.security.SecureRandom;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The neighbour cache of RFC 4861, section 7.3, for all cores, and for ARP too. An entry is
 * replaced whole, so a look-up takes no lock and makes no garbage. In a full set of entries, the
 * oldest makes way.
 */
final class Neighbors {
  /** The Ethernet address of an entry that is INCOMPLETE, or of a message that gives none. */
  static final long NO_MAC = 0;

  /** RetransTimer, and also the limit of RFC 1122, section 2.3.2.1. */
  static final long ASK_EVERY_NANOS = 1_000_000_000;

  /** The time that three questions have, to an unknown host or to a stale one. */
  static final long PATIENCE_NANOS = 3 * ASK_EVERY_NANOS;

  private static final long REACHABLE_NANOS = 20_000_000_000L;
  private static final long STALE = Long.MIN_VALUE;
  private static final int WAYS = 8;
  private static final int SETS = 1 << 13;

  static final class Neighbor {
    final int port;
    final long high;
    final long low;
    final long mac;

    /** After this the address is still used, but probed. */
    final long reachableUntilNanos;

    private final long madeNanos;

    // Written under the entry's lock, by any core.
    private volatile long nextAskNanos = Long.MIN_VALUE;
    private volatile long giveUpNanos = Long.MAX_VALUE;

    private Neighbor(
        int port, IpAddress address, long mac, long reachableUntilNanos, long madeNanos) {
      this.port = port;
      high = address.high();
      low = address.low();
      this.mac = mac;
      this.reachableUntilNanos = reachableUntilNanos;
      this.madeNanos = madeNanos;
    }

    /** True for one core, once in each {@link #ASK_EVERY_NANOS}. That core must ask. */
    boolean takeTurnToAsk(long nowNanos) {
      if (nowNanos < nextAskNanos) {
        return false;
      }
      synchronized (this) {
        if (nowNanos < nextAskNanos) {
          return false;
        }
        nextAskNanos = nowNanos + ASK_EVERY_NANOS;
        giveUpNanos = Math.min(giveUpNanos, nowNanos + PATIENCE_NANOS);
        return true;
      }
    }

    /** Whether it has an address that has not failed its probes. */
    boolean isUsable(long nowNanos) {
      return mac != NO_MAC && nowNanos < giveUpNanos;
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

  Stream<Neighbor> all() {
    return IntStream.range(0, entries.length())
        .boxed()
        .flatMap(at -> Stream.ofNullable(entries.get(at)));
  }

  /** The entry of an address for which a frame waits. One that has gone silent starts afresh. */
  Neighbor resolving(int port, long high, long low, long nowNanos) {
    Neighbor entry = find(port, high, low);
    return entry != null && entry.mac == NO_MAC
        ? entry
        : startResolving(port, new IpAddress(high, low), nowNanos);
  }

  private synchronized Neighbor startResolving(int port, IpAddress address, long nowNanos) {
    Neighbor entry = find(port, address.high(), address.low());
    return entry != null && (entry.mac == NO_MAC || entry.isUsable(nowNanos))
        ? entry
        : put(port, address, NO_MAC, STALE, nowNanos);
  }

  /**
   * Notes the sender of a question (section 7.2.3). That does not show that we can reach it.
   *
   * @param asksUs if not, it only updates an entry that exists (RFC 826)
   */
  synchronized void overhear(int port, IpAddress address, long mac, boolean asksUs, long nowNanos) {
    Neighbor entry = find(port, address.high(), address.low());
    if (entry == null ? asksUs : entry.mac != mac || !entry.isUsable(nowNanos)) {
      var _ = put(port, address, mac, STALE, nowNanos);
    }
  }

  /** Notes an answer or an announcement (section 7.2.5), which never makes an entry. */
  synchronized void update(
      int port, IpAddress address, long mac, boolean solicited, boolean override, long nowNanos) {
    Neighbor entry = find(port, address.high(), address.low());
    if (entry == null || (entry.mac == NO_MAC && mac == NO_MAC)) {
      return;
    }
    boolean differs = mac != NO_MAC && mac != entry.mac;
    if (differs && !override && entry.mac != NO_MAC) {
      if (nowNanos < entry.reachableUntilNanos) {
        var _ = put(port, address, entry.mac, STALE, nowNanos);
      }
    } else if (solicited || differs) {
      long until = solicited ? nowNanos + REACHABLE_NANOS : STALE;
      var _ = put(port, address, differs ? mac : entry.mac, until, nowNanos);
    }
  }

  synchronized void fix(int port, IpAddress address, long mac) {
    var _ = put(port, address, mac, Long.MAX_VALUE, Long.MAX_VALUE);
  }

  private Neighbor put(
      int port, IpAddress address, long mac, long reachableUntilNanos, long nowNanos) {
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
      chosen = entry.madeNanos < oldest ? at : chosen;
      oldest = Math.min(oldest, entry.madeNanos);
    }
    Neighbor made = new Neighbor(port, address, mac, reachableUntilNanos, nowNanos);
    entries.setRelease(chosen, made);
    return made;
  }

  private int setOf(long high, long low) {
    return (int) KeyedHash.reduce(hash.of(high, low), SETS) * WAYS;
  }
}

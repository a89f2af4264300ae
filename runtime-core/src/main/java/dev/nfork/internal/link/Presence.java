package dev.nfork.internal.link;

import static dev.nfork.internal.link.Listener.NEVER;

import dev.nfork.Ethernet;
import dev.nfork.IpAddress;
import dev.nfork.Prefix;
import dev.nfork.internal.port.Addresses;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What the ports say of themselves unasked or after a delay: they announce their addresses and join
 * their groups whenever a link comes up, and answer MLD queries. The first core to see that
 * something is due sends it.
 */
final class Presence {
  /** The robustness variable of RFC 3810, and ANNOUNCE_NUM of RFC 5227. */
  private static final int ROUNDS = 2;

  /** So many of each port's claimed addresses are announced, which a transmit ring has room for. */
  private static final int MAX_CLAIMED = 512;

  private final Addresses addresses;
  private final long addressed;
  private final long[] macs;
  private final LongSupplier downPorts;
  private final SplittableRandom random = new SplittableRandom();
  private final Map<Integer, Listener> listeners = new HashMap<>();

  // By port.
  private final int[] roundsLeft;
  private final long[] roundNanos;

  private boolean announcesClaims;

  // Every core reads these at every step. They are written under the lock.
  private volatile long dueNanos = Long.MIN_VALUE;
  private volatile long upPorts;

  Presence(Addresses addresses, long[] macs, LongSupplier downPorts) {
    this.addresses = addresses;
    this.macs = macs;
    this.downPorts = downPorts;
    addressed = addresses.ports();
    roundsLeft = new int[macs.length];
    roundNanos = new long[macs.length];
    Arrays.fill(roundNanos, NEVER);
    addresses.onNewClaims(this::startAgain);
  }

  /** As if every link had just come up. */
  private synchronized void startAgain() {
    listeners.clear();
    upPorts = 0;
  }

  /** For addresses that another machine has answered for until now. */
  synchronized void announceClaimsToo() {
    announcesClaims = true;
    startAgain();
  }

  /** Workers call it, so the init handler has made its claims. */
  void sendIfDue(OwnFrames frames, long nowNanos) {
    if (nowNanos >= dueNanos || (addressed & ~downPorts.getAsLong()) != upPorts) {
      sendSlowly(frames, nowNanos);
    }
  }

  synchronized void hear(int port, MldQuery query, long nowNanos) {
    listener(port).hear(query, random, nowNanos);
    dueNanos = nowNanos;
  }

  private synchronized void sendSlowly(OwnFrames frames, long nowNanos) {
    long up = addressed & ~downPorts.getAsLong();
    long next = NEVER;
    for (long rest = up; rest != 0; rest &= rest - 1) {
      int port = Long.numberOfTrailingZeros(rest);
      if ((upPorts >>> port & 1) == 0) {
        roundsLeft[port] = ROUNDS;
        roundNanos[port] = nowNanos;
      }
      if (nowNanos >= roundNanos[port]) {
        listener(port).join(frames, nowNanos);
        announce(port, frames);
        roundNanos[port] = --roundsLeft[port] > 0 ? nowNanos + Neighbors.ASK_EVERY_NANOS : NEVER;
      }
      next = Math.min(next, roundNanos[port]);
      next = Math.min(next, listener(port).answerIfDue(frames, nowNanos));
    }
    upPorts = up;
    dueNanos = next;
  }

  /** RFC 5227, section 2.3, and RFC 4861, section 7.2.6. */
  private void announce(int port, OwnFrames frames) {
    Stream.concat(
            addresses.all().stream().filter(own -> own.port() == port).map(Addresses.Own::address),
            addresses.claimed(port).stream()
                .flatMap(Presence::addressesOf)
                .limit(announcesClaims ? MAX_CLAIMED : 0))
        .distinct()
        .forEach(
            address -> {
              if (address.isIpv4()) {
                frames.sendArpRequest(port, Ethernet.BROADCAST, address, address);
              } else {
                frames.sendAdvertisement(
                    port, Groups.mac(Groups.ALL_NODES), Groups.ALL_NODES, address, null);
              }
            });
  }

  private static Stream<IpAddress> addressesOf(Prefix claim) {
    IpAddress first = claim.address();
    int bits = (first.isIpv4() ? 32 : 128) - claim.length();
    return IntStream.range(0, Math.min(MAX_CLAIMED, 1 << Math.min(bits, 30)))
        .mapToObj(i -> new IpAddress(first.high(), first.low() + i));
  }

  private Listener listener(int port) {
    return listeners.computeIfAbsent(port, _ -> new Listener(port, addresses, macs[port]));
  }
}

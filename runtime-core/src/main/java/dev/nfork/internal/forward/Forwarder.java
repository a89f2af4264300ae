package dev.nfork.internal.forward;

import dev.nfork.IcmpError;
import dev.nfork.IpAddress;
import dev.nfork.NextHop;
import dev.nfork.internal.effects.IcmpErrors;
import dev.nfork.internal.mtu.Fitter;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.port.Addresses;
import dev.nfork.internal.port.Mtus;
import dev.nfork.internal.tx.Attempt;
import dev.nfork.internal.tx.Transaction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One core's forwarding, in the order of RFC 1812, section 5.2.1. */
public final class Forwarder {
  // The sources of errors where no port has an address (RFC 7600, section 4.8; RFC 9780).
  private static final IpAddress DUMMY_IPV4 = IpAddress.ipv4(0xC000_0008);
  private static final IpAddress DUMMY_IPV6 = new IpAddress(0x0100_0000_0000_0001L, 1);

  private enum Trouble {
    BEYOND_SCOPE,
    NO_ROUTE,
    TTL_EXPIRED,
    TOO_LONG
  }

  private final Transaction transaction;
  private final Fitter fitter;
  private final IcmpErrors errors;
  private final Mtus mtus;
  private final Unroutables unroutables;

  /** For each IP version, a bit for each port that has a gateway. */
  private final long ipv4Gateways;

  private final long ipv6Gateways;

  /** For a port that has no address of that version (RFC 1812, section 4.3.2.4). */
  private final IpAddress ipv4Source;

  private final IpAddress ipv6Source;

  public Forwarder(
      Transaction transaction,
      Fitter fitter,
      IcmpErrors errors,
      Addresses addresses,
      Mtus mtus,
      int portCount) {
    this.transaction = transaction;
    this.fitter = fitter;
    this.errors = errors;
    this.mtus = mtus;
    unroutables = new Unroutables(addresses);
    ipv4Gateways = gateways(addresses, portCount, /* ipv4= */ true);
    ipv6Gateways = gateways(addresses, portCount, /* ipv4= */ false);
    ipv4Source = anyLike(DUMMY_IPV4, addresses);
    ipv6Source = anyLike(DUMMY_IPV6, addresses);
  }

  private static long gateways(Addresses addresses, int portCount, boolean ipv4) {
    return IntStream.range(0, portCount)
        .filter(port -> addresses.gateway(port, ipv4) != null)
        .mapToLong(port -> 1L << port)
        .sum();
  }

  private static IpAddress anyLike(IpAddress dummy, Addresses addresses) {
    return addresses.all().stream()
        .map(Addresses.Own::address)
        .filter(address -> address.isIpv4() == dummy.isIpv4())
        .findFirst()
        .orElse(dummy);
  }

  /** Gives a packet its verdict. */
  public void forward(PacketBuffer packet, @Nullable NextHop hop) {
    String reason = unroutables.reasonAgainst(packet);
    if (reason != null) {
      packet.markDropped(reason);
      if (reason.equals(Unroutables.NOT_ROUTABLE) && Unroutables.isBeyondScope(packet)) {
        answerSlowly(packet, Trouble.BEYOND_SCOPE);
      }
    } else if (hop == null) {
      packet.markDropped("no-route");
      answerSlowly(packet, Trouble.NO_ROUTE);
    } else if (packet.ip().ttl() <= 1) {
      packet.markDropped("ttl-expired");
      answerSlowly(packet, Trouble.TTL_EXPIRED);
    } else {
      send(packet, hop.port(), hop.router());
    }
  }

  private void send(PacketBuffer packet, int port, @Nullable IpAddress router) {
    if (router != null) {
      packet.sendVia(port, router);
    } else if (((packet.isIpv4() ? ipv4Gateways : ipv6Gateways) >>> port & 1) == 0) {
      packet.sendVia(port, packet.ip().dst());
    } else {
      packet.send(port);
    }
    packet.ip().setTtl(packet.ip().ttl() - 1);
    if (packet.ip().totalLength() > mtus.of(port)) {
      answerSlowly(packet, Trouble.TOO_LONG);
    }
  }

  /** It could be left half done, so it {@linkplain Attempt dooms} its attempt if it throws. */
  private void answerSlowly(PacketBuffer packet, Trouble trouble) {
    transaction.markUnusual();
    try {
      long nowNanos = transaction.nowNanos();
      if (trouble == Trouble.TOO_LONG) {
        int mtu = mtus.of(Long.numberOfTrailingZeros(packet.outPorts));
        fitter.fit(packet, mtu, packet.isIpv4() ? ipv4Source : ipv6Source, nowNanos);
      } else if (fitter.recall(packet)) {
        // Its sender knows the packet only as it arrived, before any rewrite.
        PacketBuffer arrived = fitter.arrived();
        boolean ipv4 = arrived.isIpv4();
        long header =
            trouble == Trouble.TTL_EXPIRED
                ? IcmpErrors.header(IcmpError.TIME_EXCEEDED, ipv4)
                : trouble == Trouble.NO_ROUTE || ipv4
                    ? IcmpErrors.noRoute(ipv4)
                    : IcmpErrors.BEYOND_SCOPE;
        errors.send(arrived, header, ipv4 ? ipv4Source : ipv6Source, packet, nowNanos);
      }
    } catch (Throwable thrown) {
      transaction.marks |= Attempt.DOOMED;
      transaction.doom(thrown);
      throw thrown;
    }
  }
}

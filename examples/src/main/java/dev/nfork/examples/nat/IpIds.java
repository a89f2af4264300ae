package dev.nfork.examples.nat;

import dev.nfork.AddressBits;
import dev.nfork.Context;
import dev.nfork.Ipv4;
import dev.nfork.State;

/**
 * Hosts that share a public address must not share IP ids, or a receiver could join their fragments
 * (RFC 6864, section 5.3.1). So each datagram that is or may be fragmented gets a new id.
 */
final class IpIds {
  /** As its inside host sent it. */
  record Datagram(@AddressBits int src, @AddressBits int dst, char id, byte protocol) {}

  @State
  static class Id {
    char value;
  }

  private final NatState state;

  IpIds(NatState state) {
    this.state = state;
  }

  /** Takes a packet from lan, and the addresses with which it came. */
  void renew(Ipv4 ip, int src, int dst, Context context) {
    if (ip.isFragment()) {
      ip.setIdentification(ofFragment(ip, src, dst, context));
    } else if (!ip.dontFragment()) {
      ip.setIdentification(context.ipId(ip.dst()));
    }
  }

  /** The first fragment always comes first, as the NAT follows fragments. */
  private int ofFragment(Ipv4 ip, int src, int dst, Context context) {
    Datagram datagram = new Datagram(src, dst, (char) ip.identification(), (byte) ip.protocol());
    Id id = state.datagrams().get(datagram);
    if (id == null && ip.fragmentOffset() == 0) {
      id = state.datagrams().put(datagram);
      if (id != null) {
        id.value = (char) context.ipId(ip.dst());
      }
    }
    if (id == null) {
      // With the table full, an id that is only unlikely to clash is better than a drop.
      return (char) (ip.identification() + ((src * 0x9E37_79B9) >>> 16));
    }
    state.datagrams().refresh(datagram);
    return id.value;
  }
}

package dev.nfork.examples.nat;

import dev.nfork.AddressBits;
import dev.nfork.Context;
import dev.nfork.Ip;
import dev.nfork.IpAddress;
import dev.nfork.Ipv4;
import dev.nfork.Packet;
import dev.nfork.Quote;
import dev.nfork.State;

/**
 * Translates protocols such as GRE, ESP and SCTP by their addresses alone, as Linux does one that
 * it does not know. So only one inside host of a public address can speak each to one remote host.
 */
final class Portless {
  private static final int DCCP = 33;
  private static final int UDP_LITE = 136;

  record Key(@AddressBits int publicAddress, @AddressBits int remote, char protocol) {}

  @State
  static class Host {
    @AddressBits int address;
  }

  private final NatState state;
  private final PublicPorts all;

  Portless(NatState state, PublicPorts all) {
    this.state = state;
    this.all = all;
  }

  /** The others have a checksum that covers the addresses. */
  static boolean covers(int protocol) {
    return switch (protocol) {
      case Ip.TCP, Ip.UDP, Ip.ICMP, Ip.ICMPV6, DCCP, UDP_LITE -> false;
      default -> true;
    };
  }

  // Each of these rewrites the packet, or drops it and returns false.

  boolean mapSource(Packet packet, Context context) {
    Ipv4 ip = packet.ipv4();
    Key key = keyOf(ip.srcBits(), ip.dstBits(), ip.protocol());
    Host host = state.portless().put(key);
    if (host == null) {
      return Nat.drop(packet, "table-full");
    } else if (host.address == 0) {
      host.address = ip.srcBits();
      log("mapped ", key, host, context);
    } else if (host.address != ip.srcBits()) {
      return Nat.drop(packet, "protocol-in-use");
    }
    state.portless().refresh(key);
    ip.setSrcBits(key.publicAddress);
    return true;
  }

  boolean mapDestination(Packet packet) {
    Ipv4 ip = packet.ipv4();
    Key key = new Key(ip.dstBits(), ip.srcBits(), (char) ip.protocol());
    Host host = state.portless().get(key);
    if (host == null) {
      return Nat.drop(packet, "no-mapping");
    }
    state.portless().refresh(key);
    ip.setDstBits(host.address);
    return true;
  }

  boolean mapError(Packet packet, boolean fromLan) {
    Quote quote = packet.quote();
    int src = quote.src().ipv4Bits();
    int dst = quote.dst().ipv4Bits();
    Key key =
        fromLan ? keyOf(dst, src, quote.protocol()) : new Key(src, dst, (char) quote.protocol());
    Host host = state.portless().get(key);
    if (host == null || (fromLan && host.address != dst)) {
      return Nat.drop(packet, "no-mapping");
    } else if (fromLan) {
      quote.setDst(IpAddress.ipv4(key.publicAddress), 0);
      packet.ipv4().setSrcBits(key.publicAddress);
    } else {
      quote.setSrc(IpAddress.ipv4(host.address), 0);
      packet.ipv4().setDstBits(host.address);
    }
    return true;
  }

  void close(Key key, Host host, Context context) {
    log("unmapped ", key, host, context);
  }

  /** Ends those of an address that is no longer public. */
  void dropForeign(Context context) {
    for (var cursor = state.portless().scan(); cursor.next(); ) {
      if (!all.isPublic(cursor.key().publicAddress)) {
        close(cursor.key(), cursor.value(), context);
        cursor.remove();
      }
    }
  }

  private Key keyOf(int host, int remote, int protocol) {
    return new Key(all.addressOf(all.addressFor(host) * all.perAddress()), remote, (char) protocol);
  }

  /** With no port, only the remote address tells one inside host from another. */
  private void log(String event, Key key, Host host, Context context) {
    if (state.logMappings()) {
      context.log(
          event
              + ("protocol " + (int) key.protocol + " " + IpAddress.ipv4(key.publicAddress))
              + ("=" + IpAddress.ipv4(host.address) + " to " + IpAddress.ipv4(key.remote)));
    }
  }
}

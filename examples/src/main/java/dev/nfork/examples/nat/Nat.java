package dev.nfork.examples.nat;

import dev.nfork.Context;
import dev.nfork.Ethernet;
import dev.nfork.IcmpError;
import dev.nfork.InitHandler;
import dev.nfork.Ipv4;
import dev.nfork.NetworkFunction;
import dev.nfork.OnExpiry;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.ReloadHandler;
import dev.nfork.Tcp;
import dev.nfork.examples.tcp.TcpOptions;

/** A NAT for IPv4, with endpoint-independent mapping (RFC 4787, 5382, 5508, 6888, 7857). */
@NetworkFunction(
    name = "nat",
    ports = {"lan", "wan"},
    followFragments = true,
    icmpQueries = true)
public abstract class Nat extends NatState {
  static final int LAN = 0;
  static final int WAN = 1;

  private static final int LEAST_MTU = 68;
  private static final int TCP_IP_HEADER_BYTES = 40;

  private final PublicPorts all = new PublicPorts(publicAddresses(), firstPort(), lastPort());
  private final Shortages shortages = new Shortages(this);
  private final Mappings mappings = new Mappings(this, all, shortages);
  private final Sessions sessions = new Sessions(this, mappings);
  private final Translator translator = new Translator(this, mappings, sessions, shortages);
  private final Portless portless = new Portless(this, all);
  private final IpIds ids = new IpIds(this);
  private final Upkeep upkeep = new Upkeep(this, all, mappings, portless);

  @InitHandler
  void start(Context context) {
    if (Math.min(ports().capacity(), Math.min(owners().size(), deck().size())) < all.count()) {
      throw new IllegalArgumentException(
          "the capacities of ports, owners and deck follow from publicAddresses; change that"
              + " instead");
    } else if (mtu() != 0 && (mtu() < LEAST_MTU || mtu() > 0xFFFF)) {
      throw new IllegalArgumentException("mtu must be 68 to 65535, or 0 for the port's own");
    }
    publicAddresses().forEach(prefix -> context.claim(WAN, prefix));
  }

  @ReloadHandler
  void reload(Context context) {
    if (portsPerHost() < 0) {
      throw new IllegalArgumentException("portsPerHost must be positive, or 0 for no limit");
    }
    upkeep.apply(new StaticMappings(staticMappings(), all), context);
  }

  @OrphanPacketHandler
  void route(Packet packet, Context context) {
    if (!packet.isIpv4()) {
      packet.drop("not-ipv4");
      return;
    }
    Ipv4 ip = packet.ipv4();
    int src = ip.srcBits();
    int dst = ip.dstBits();
    boolean fromLan = packet.inPort() == LAN;
    // Both hold for a hairpin, from one inside host to another's public endpoint.
    boolean toLan = all.isPublic(dst);
    if (!fromLan && !toLan) {
      packet.drop("no-mapping");
    } else if (!isRoutable(packet, fromLan, context)) {
      packet.drop("not-routable");
    } else if (ip.ttl() <= 1) {
      context.sendIcmpError(packet, IcmpError.TIME_EXCEEDED, all.firstAddress());
      packet.drop("ttl-expired");
    } else if (translate(packet, fromLan, toLan, context)) {
      ip.setTtl(ip.ttl() - 1);
      if (fromLan) {
        ids.renew(ip, src, dst, context);
      }
      send(packet, toLan ? LAN : WAN, context);
    }
  }

  /** Rewrites the packet, or drops it and returns false. */
  private boolean translate(Packet packet, boolean fromLan, boolean toLan, Context context) {
    if (packet.hasPorts()) {
      return (!fromLan || translator.mapSource(packet, context))
          && (!toLan || translator.mapDestination(packet));
    } else if (Portless.covers(packet.ip().protocol()) && fromLan != toLan) {
      return fromLan ? portless.mapSource(packet, context) : portless.mapDestination(packet);
    } else if (!packet.hasQuote()) {
      return drop(packet, "untranslatable");
    } else if (!packet.quote().src().equals(packet.ip().dst())) {
      // An error goes to the source of the packet that it quotes.
      return drop(packet, "no-mapping");
    }
    return Portless.covers(packet.quote().protocol())
        ? portless.mapError(packet, fromLan)
        : translator.mapError(packet, fromLan, toLan);
  }

  /** RFC 1812, sections 5.3.4, 5.3.5 and 5.3.7. */
  private boolean isRoutable(Packet packet, boolean fromLan, Context context) {
    Ipv4 ip = packet.ipv4();
    if (Ethernet.isGroup(packet.ethernet().dst()) || isMartian(ip.srcBits())) {
      return false;
    }
    return fromLan
        ? !isMartian(ip.dstBits()) && !context.isOnLink(LAN, ip.dst())
        : !all.isPublic(ip.srcBits()) && !context.isOnLink(LAN, ip.src());
  }

  /** This network, loopback, link-local, multicast, reserved and broadcast (RFC 6890). */
  private static boolean isMartian(int address) {
    int first = address >>> 24;
    return first == 0 || first == 127 || first >= 224 || address >>> 16 == 0xA9FE;
  }

  /** What is too long is fragmented, or answered if it forbids that (RFC 4787, REQ-13). */
  private void send(Packet packet, int port, Context context) {
    int limit = port == WAN && mtu() != 0 ? mtu() : Integer.MAX_VALUE;
    if (port == WAN && clampMss() && packet.isTcp() && packet.tcp().hasAny(Tcp.SYN)) {
      TcpOptions.clampMss(packet.tcp(), Math.min(limit, context.mtu(WAN)) - TCP_IP_HEADER_BYTES);
    }
    if (limit == Integer.MAX_VALUE) {
      packet.send(port);
    } else {
      context.sendWithin(packet, port, limit, all.firstAddress());
    }
  }

  static boolean drop(Packet packet, String reason) {
    packet.drop(reason);
    return false;
  }

  @OnExpiry("mappings")
  void mappingExpired(Endpoint inside, Mappings.Mapping mapping, Context context) {
    mappings.close(inside, mapping, context);
  }

  @OnExpiry("sessions")
  void sessionExpired(Sessions.Key key, Sessions.Session session) {
    sessions.close(key, session);
  }

  @OnExpiry("portless")
  void portlessExpired(Portless.Key key, Portless.Host host, Context context) {
    portless.close(key, host, context);
  }
}

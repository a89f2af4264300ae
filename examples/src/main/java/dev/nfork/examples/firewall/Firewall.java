package dev.nfork.examples.firewall;

import dev.nfork.AggregateState;
import dev.nfork.Context;
import dev.nfork.Field;
import dev.nfork.InitPacketSetHandler;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.PacketHandler;
import dev.nfork.PacketRule;
import dev.nfork.PacketSet;
import dev.nfork.ReloadHandler;
import dev.nfork.Setting;
import dev.nfork.Tcp;
import dev.nfork.Traffic;
import dev.nfork.state.SharedMap;
import dev.nfork.state.SharedRef;
import java.time.Duration;
import java.util.List;
import java.util.Objects;

/** A stateful firewall: traffic from lan opens a session, and only its replies get in from wan. */
@NetworkFunction(
    name = "firewall",
    ports = {"lan", "wan"},
    followFragments = true,
    icmpQueries = true,
    unwrap = true)
@PacketSet(
    symmetric = true,
    icmpErrors = true,
    idleTimeout = "600s",
    capacity = 1 << 18,
    fields = {
      Field.SRC_IP,
      Field.DST_IP,
      Field.SRC_PORT,
      Field.DST_PORT,
      Field.VLAN,
      Field.INNER_VLAN
    })
@Traffic(pattern = Traffic.Pattern.SESSIONS)
public abstract class Firewall {
  static final int LAN = 0;
  static final int WAN = 1;

  /** What may go out from lan: the first rule that matches decides, and with none it may. */
  @Setting(value = "", live = true)
  abstract List<PacketRule> rules();

  /**
   * What may come in from wan with no session: the first match decides, and with none it may not.
   */
  @Setting(value = "", live = true)
  abstract List<PacketRule> inboundRules();

  /** How long an established TCP connection may be idle. */
  @Setting(value = "86400s", live = true)
  abstract Duration tcpTimeout();

  /** How long a TCP connection that is opening or has closed may be idle. */
  @Setting(value = "120s", live = true)
  abstract Duration tcpTransitoryTimeout();

  /** The sessions of protocols without ports. */
  @AggregateState(capacity = 16_384, timeout = "600s", refreshInterval = "1s")
  abstract SharedMap<Portless.Key, Portless.Peers> portless();

  /** The DHCP requests that may be answered. */
  @AggregateState(capacity = 16_384, timeout = "60s")
  abstract SharedMap<Dhcp.Key, Dhcp.Request> dhcpRequests();

  @AggregateState
  abstract SharedRef<Policy> policy();

  private final Portless portless = new Portless(portless());
  private final Dhcp dhcp = new Dhcp(dhcpRequests());

  /** New rules judge only what has no session: those that are open go on. */
  @ReloadHandler
  void compile() {
    policy().set(new Policy(rules(), inboundRules()));
  }

  @InitPacketSetHandler
  void open(Packet packet, Session session, Context context) {
    if (dhcp.isAnswer(packet)) {
      forward(packet);
    } else if (!admits(packet, context)) {
      return;
    } else if (!canOpen(packet)) {
      forward(packet);
    } else if (context.register()) {
      session.open(packet);
      pass(packet, session, context);
      if (packet.isTcp()) {
        context.setIdleTimeout(tcpTransitoryTimeout());
      }
    } else {
      packet.drop("table-full");
    }
  }

  @PacketHandler
  void pass(Packet packet, Session session, Context context) {
    boolean outbound = packet.inPort() == LAN;
    // A packet that goes the way of the other side has a forged source, or has been reflected.
    if (context.fromInitiator() != (outbound == session.isFromLan())) {
      context.keepDeadline();
      if (!outbound) {
        packet.drop("no-session");
        return;
      } else if (!session.isFromLan() && !admits(packet, context)) {
        return;
      }
    } else if (packet.isTcp()) {
      if (session.track(packet, outbound)) {
        context.setIdleTimeout(session.isEstablished() ? tcpTimeout() : tcpTransitoryTimeout());
      } else {
        context.keepDeadline();
      }
    } else if (packet.isUdp()) {
      dhcp.noteRequest(packet);
    } else if (packet.isIcmp() && !session.covers(packet)) {
      if (!admits(packet, context)) {
        context.keepDeadline();
        return;
      }
      session.noteQuery(packet);
    }
    forward(packet);
  }

  @OrphanPacketHandler
  void other(Packet packet, Context context) {
    if (Link.needs(packet) || portless.belongs(packet)) {
      forward(packet);
    } else if (!admits(packet, context)) {
      return;
    } else if (portless.open(packet)) {
      forward(packet);
    } else {
      packet.drop("table-full");
    }
  }

  private boolean admits(Packet packet, Context context) {
    return Objects.requireNonNull(policy().get()).admits(packet, context);
  }

  /** Anyone can draw a reset or a reply from a host, so those take no room and open nothing. */
  private static boolean canOpen(Packet packet) {
    return packet.isUdp()
        || (packet.isTcp() && !packet.tcp().hasAny(Tcp.RST))
        || (packet.isIcmp() && packet.icmp().isQuery());
  }

  private static void forward(Packet packet) {
    packet.send(WAN - packet.inPort());
  }
}

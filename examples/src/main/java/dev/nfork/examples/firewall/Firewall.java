package dev.nfork.examples.firewall;

import dev.nfork.Context;
import dev.nfork.Field;
import dev.nfork.InitPacketSetHandler;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.PacketHandler;
import dev.nfork.PacketSet;
import dev.nfork.PacketSetState;
import dev.nfork.Setting;
import dev.nfork.Tcp;
import dev.nfork.Traffic;
import java.time.Duration;

/** A stateful firewall: traffic from lan opens a session, and only its replies get in from wan. */
@NetworkFunction(
    name = "firewall",
    ports = {"lan", "wan"})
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

  /** What has been seen of a TCP connection. */
  @PacketSetState
  static class Session {
    boolean answered;
    boolean lanFinished;
    boolean wanFinished;
  }

  /** How long an established TCP connection may be idle. */
  @Setting("86400s")
  abstract Duration tcpTimeout();

  /** How long a TCP connection that is opening or has closed may be idle. */
  @Setting("120s")
  abstract Duration tcpTransitoryTimeout();

  @InitPacketSetHandler
  void open(Packet packet, Session session, Context context) {
    if (packet.inPort() == WAN) {
      packet.drop("no-session");
    } else if (packet.isIcmp() && !packet.icmp().isEchoRequest()) {
      // A reply to a ping that never came in must not let the next ping in.
      packet.send(WAN);
    } else if (context.register()) {
      pass(packet, session, context);
    } else {
      packet.drop("table-full");
    }
  }

  @PacketHandler
  void pass(Packet packet, Session session, Context context) {
    boolean outbound = packet.inPort() == LAN;
    // A session's own direction, seen from wan, has a forged source.
    if (!outbound && (context.fromInitiator() || isEchoRequest(packet))) {
      packet.drop("no-session");
      return;
    }
    if (packet.isTcp()) {
      track(packet.tcp(), session, outbound);
      boolean established = session.answered && !(session.lanFinished && session.wanFinished);
      context.setIdleTimeout(established ? tcpTimeout() : tcpTransitoryTimeout());
    }
    packet.send(WAN - packet.inPort());
  }

  @OrphanPacketHandler
  void other(Packet packet) {
    if (packet.inPort() == LAN) {
      packet.send(WAN);
    } else if (!packet.isIp() || (packet.isIcmp() && packet.icmp().isNeighborDiscovery())) {
      packet.send(LAN);
    } else {
      packet.drop("no-session");
    }
  }

  private static boolean isEchoRequest(Packet packet) {
    return packet.isIcmp() && packet.icmp().isEchoRequest();
  }

  private static void track(Tcp tcp, Session session, boolean outbound) {
    if (outbound && tcp.flags() == Tcp.SYN) {
      // A new connection between the same ports.
      session.answered = false;
      session.lanFinished = false;
      session.wanFinished = false;
    }
    session.answered |= !outbound;
    session.lanFinished |= tcp.hasAny(outbound ? Tcp.FIN | Tcp.RST : Tcp.RST);
    session.wanFinished |= tcp.hasAny(outbound ? Tcp.RST : Tcp.FIN | Tcp.RST);
  }
}

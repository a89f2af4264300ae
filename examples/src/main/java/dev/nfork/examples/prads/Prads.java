package dev.nfork.examples.prads;

import dev.nfork.AddressBits;
import dev.nfork.AggregateState;
import dev.nfork.ByteView;
import dev.nfork.Context;
import dev.nfork.ExitHandler;
import dev.nfork.ExpiredPacketSetHandler;
import dev.nfork.Field;
import dev.nfork.InitPacketSetHandler;
import dev.nfork.IpAddress;
import dev.nfork.Merge;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.PacketHandler;
import dev.nfork.PacketSet;
import dev.nfork.PacketSetState;
import dev.nfork.PeriodicHandler;
import dev.nfork.Protocol;
import dev.nfork.State;
import dev.nfork.Tcp;
import dev.nfork.Traffic;
import dev.nfork.state.Distributed;
import dev.nfork.state.SharedMap;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Keeps an inventory of hosts, with their MACs, services and likely systems, by watching traffic.
 */
@NetworkFunction(
    name = "prads",
    ports = {"lan", "wan"},
    unwrap = true)
@PacketSet(
    protocols = {Protocol.TCP, Protocol.UDP},
    symmetric = true,
    idleTimeout = "120s",
    capacity = 1 << 18,
    fields = {Field.SRC_IP, Field.DST_IP, Field.SRC_PORT, Field.DST_PORT})
@Traffic(pattern = Traffic.Pattern.SESSIONS)
public abstract class Prads {
  enum Os {
    UNKNOWN,
    LINUX,
    WINDOWS,
    APPLE,
    BSD,
    NETWORK_DEVICE
  }

  @PacketSetState
  static class Session {
    boolean answered;
    long packets;
    long bytes;
  }

  @State
  static class Host {
    @AddressBits long mac;
    long firstSeenNanos;
    Os os = Os.UNKNOWN;
  }

  record Service(IpAddress host, char port, boolean tcp) {}

  @State
  static class Listener {
    long firstSeenNanos;
  }

  /** Of the sessions that have ended. */
  @State
  static class Totals {
    long sessions;
    long packets;
    long bytes;
  }

  @AggregateState(timeout = "7d", refreshInterval = "1h")
  abstract SharedMap<IpAddress, Host> hosts();

  @AggregateState(timeout = "7d", refreshInterval = "1h")
  abstract SharedMap<Service, Listener> services();

  @AggregateState
  abstract Distributed<Totals> totals();

  @Merge("totals")
  static void add(Totals total, Totals part) {
    total.sessions += part.sessions;
    total.packets += part.packets;
    total.bytes += part.bytes;
  }

  @Traffic.Setting("hosts.capacity")
  static int hostsFor(int flows) {
    return 4 * flows;
  }

  @Traffic.Setting("services.capacity")
  static int servicesFor(int flows) {
    return 2 * flows;
  }

  @InitPacketSetHandler
  void firstPacket(Packet packet, Session session, Context context) {
    if (!context.register()) {
      context.count("table-full");
    }
    noteHost(packet.ip().src(), packet.ethernet().src(), context);
    laterPacket(packet, session, context);
  }

  @PacketHandler
  void laterPacket(Packet packet, Session session, Context context) {
    packet.send(1 - packet.inPort());
    session.packets++;
    session.bytes += packet.length();
    if (!session.answered && !context.fromInitiator()) {
      session.answered = true;
      noteHost(packet.ip().src(), packet.ethernet().src(), context);
      // A session that began before we watched may have its server first; that has the lower port.
      if (packet.isUdp()) {
        boolean isServer = packet.srcPort() <= packet.dstPort() || packet.dstPort() >= 1024;
        noteService(
            isServer ? packet.ip().src() : packet.ip().dst(),
            isServer ? packet.srcPort() : packet.dstPort(),
            false,
            context);
      }
    }
    if (packet.isTcp() && packet.tcp().hasAny(Tcp.SYN) && !packet.tcp().hasAny(Tcp.RST)) {
      Host host = noteHost(packet.ip().src(), packet.ethernet().src(), context);
      if (packet.tcp().hasAny(Tcp.ACK)) {
        noteService(packet.ip().src(), packet.srcPort(), true, context);
      } else if (host != null && guess(packet) != Os.UNKNOWN) {
        host.os = guess(packet);
      }
    }
  }

  @ExpiredPacketSetHandler
  void ended(Session session) {
    Totals mine = totals().update();
    mine.sessions++;
    mine.packets += session.packets;
    mine.bytes += session.bytes;
  }

  @OrphanPacketHandler
  void otherPacket(Packet packet, Context context) {
    packet.send(1 - packet.inPort());
    if (packet.isArp()) {
      noteHost(packet.arp().senderIp(), packet.arp().senderMac(), context);
    } else if (packet.isIp()) {
      noteHost(packet.ip().src(), packet.ethernet().src(), context);
    } else if (packet.mayHideIp()) {
      context.count("unreadable");
    }
  }

  private @Nullable Host noteHost(IpAddress address, long mac, Context context) {
    // A host that has no address yet sends from 0.0.0.0 or ::.
    if (address.isIpv4() ? address.ipv4Bits() == 0 : (address.high() | address.low()) == 0) {
      return null;
    }
    Host host = hosts().put(address);
    if (host == null) {
      context.count("table-full");
    } else if (host.firstSeenNanos == 0) {
      host.firstSeenNanos = Math.max(1, context.now());
      host.mac = mac;
      context.alert("host").with("address", address).with("mac", macText(mac));
    } else {
      hosts().refresh(address);
    }
    return host;
  }

  private void noteService(IpAddress host, int port, boolean tcp, Context context) {
    Service service = new Service(host, (char) port, tcp);
    Listener listener = services().put(service);
    if (listener == null) {
      context.count("table-full");
    } else if (listener.firstSeenNanos == 0) {
      listener.firstSeenNanos = Math.max(1, context.now());
      context
          .alert("service")
          .with("address", host)
          .with("protocol", tcp ? "tcp" : "udp")
          .with("port", port);
    } else {
      services().refresh(service);
    }
  }

  /** From the first time to live, and the kinds of a SYN's first options, a hex digit each. */
  private static Os guess(Packet syn) {
    ByteView options = syn.tcp().options();
    int kinds = 0;
    for (int at = 0, count = 0;
        count < 5 && at < options.length() && options.getUint8(at) != 0;
        count++) {
      kinds = kinds << 4 | (options.getUint8(at) & 0xF);
      at +=
          options.getUint8(at) == 1 || at + 1 == options.length()
              ? 1
              : Math.max(2, options.getUint8(at + 1));
    }
    if (syn.ip().ttl() > 64) {
      return syn.ip().ttl() <= 128 ? Os.WINDOWS : Os.NETWORK_DEVICE;
    }
    return switch (kinds) {
      case 0x24813, 0x21141 -> Os.LINUX;
      case 0x21311 -> Os.APPLE;
      case 0x21348 -> Os.BSD;
      default -> Os.UNKNOWN;
    };
  }

  @PeriodicHandler("5min")
  void report(Context context) {
    String time = "{\"time\":\"" + instant(context.now()) + "\",";
    for (var cursor = hosts().scan(); cursor.next(); ) {
      Host host = cursor.value();
      context.write(
          "inventory",
          time
              + "\"host\":\"%s\",\"mac\":\"%s\",\"os\":\"%s\",\"firstSeen\":\"%s\"}"
                  .formatted(
                      cursor.key(),
                      macText(host.mac),
                      host.os.name().toLowerCase(Locale.ROOT),
                      instant(host.firstSeenNanos)));
    }
    for (var cursor = services().scan(); cursor.next(); ) {
      Service service = cursor.key();
      context.write(
          "inventory",
          time
              + "\"host\":\""
              + service.host()
              + "\",\"service\":\""
              + (service.tcp() ? "tcp/" : "udp/")
              + (int) service.port()
              + "\"}");
    }
  }

  @ExitHandler
  void exit(Context context) {
    report(context);
    Totals all = totals().read();
    if (all.sessions > 0) {
      context.write(
          "inventory",
          "{\"sessions\":"
              + all.sessions
              + ",\"packets\":"
              + all.packets
              + ",\"bytes\":"
              + all.bytes
              + "}");
    }
  }

  private static Instant instant(long nanos) {
    return Instant.ofEpochSecond(nanos / 1_000_000_000);
  }

  private static String macText(long mac) {
    return HexFormat.of().toHexDigits(mac, 12).replaceAll("(..)(?=.)", "$1:");
  }
}

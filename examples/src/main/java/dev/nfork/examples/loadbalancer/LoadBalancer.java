package dev.nfork.examples.loadbalancer;

import dev.nfork.AddressHolder;
import dev.nfork.AggregateState;
import dev.nfork.Context;
import dev.nfork.Ethernet;
import dev.nfork.Field;
import dev.nfork.InitHandler;
import dev.nfork.InitPacketSetHandler;
import dev.nfork.Ip;
import dev.nfork.IpAddress;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.PacketHandler;
import dev.nfork.PacketSet;
import dev.nfork.PacketSetState;
import dev.nfork.PeriodicHandler;
import dev.nfork.Prefix;
import dev.nfork.Protocol;
import dev.nfork.Quote;
import dev.nfork.ReloadHandler;
import dev.nfork.Setting;
import dev.nfork.Tcp;
import dev.nfork.Traffic;
import dev.nfork.state.SharedMap;
import dev.nfork.state.SharedRef;
import dev.nfork.state.SharedVector;
import java.math.BigInteger;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Spreads the flows to a virtual address over its backends with Maglev hashing; they reply
 * directly.
 */
@NetworkFunction(
    name = "load-balancer",
    ports = {"lan", "wan"},
    followFragments = true)
@PacketSet(
    ports = "wan",
    protocols = {Protocol.TCP, Protocol.UDP},
    icmpErrors = true,
    idleTimeout = "600s",
    capacity = 1 << 18,
    fields = {Field.SRC_IP, Field.DST_IP, Field.SRC_PORT, Field.DST_PORT})
@Traffic(server = "vip", settings = "mtu=2000")
public abstract class LoadBalancer {
  static final int LAN = 0;
  static final int WAN = 1;

  static final int MAX_BACKENDS = 1024;
  private static final int GRE_BYTES = 4;
  private static final Duration LINGER = Duration.ofSeconds(30);

  enum Forwarding {
    AUTO,
    DIRECT,
    IPIP,
    GRE
  }

  @PacketSetState
  static class Flow {
    final AddressHolder backend = new AddressHolder();

    /** That of the last table in which its backend was healthy. */
    int edition;
  }

  /** The address that clients connect to. */
  @Setting("192.0.2.100")
  abstract IpAddress vip();

  /**
   * The servers, each of which also has the virtual address; one that is removed keeps its flows.
   */
  @Setting(value = "10.1.0.1,10.1.0.2,10.1.0.3", live = true)
  abstract List<IpAddress> backends();

  /**
   * How packets reach a backend; auto is direct in a subnet of lan's address, and otherwise ipip.
   */
  @Setting("auto")
  abstract Forwarding forwarding();

  /** The source of tunnels, one per IP version, where lan has no address. */
  @Setting("192.0.2.1,2001:db8::1")
  abstract List<IpAddress> tunnelSources();

  /** The longest IP packet that lan carries. */
  @Setting("1500")
  abstract int mtu();

  /** The size of the Maglev table, a prime. */
  @Setting("65537")
  abstract int tableSize();

  /** The TCP port on which a healthy backend accepts connections; 0 to ping it instead. */
  @Setting("80")
  abstract int probePort();

  /** How many probes in a row a backend may miss. */
  @Setting("3")
  abstract int probeMisses();

  @AggregateState
  abstract SharedRef<Maglev> table();

  @AggregateState(capacity = MAX_BACKENDS)
  abstract SharedMap<IpAddress, Probes.Health> servers();

  /** Only its first element is used. Its name and its size are those that 0.1.0 promised. */
  @AggregateState(capacity = 3)
  abstract SharedVector<Probes.Round> health();

  private final @Nullable IpAddress ipv4Source = tunnelSource(/* ipv4= */ true);
  private final @Nullable IpAddress ipv6Source = tunnelSource(/* ipv4= */ false);
  private final Probes probes = new Probes(servers(), health(), probePort(), probeMisses());

  private @Nullable IpAddress tunnelSource(boolean ipv4) {
    return tunnelSources().stream()
        .filter(source -> source.isIpv4() == ipv4)
        .findFirst()
        .orElse(null);
  }

  @InitHandler
  void start(Context context) {
    if (mtu() < 576 || probePort() < 0 || probePort() > 0xFFFF || probeMisses() < 1) {
      throw new IllegalArgumentException(
          "mtu must be at least 576, probePort 0 to 65535, and probeMisses at least 1");
    }
    context.claim(WAN, new Prefix(vip(), vip().isIpv4() ? 32 : 128));
  }

  @ReloadHandler
  void reload(Context context) {
    List<IpAddress> sorted = backends().stream().distinct().sorted().toList();
    if (sorted.isEmpty() || sorted.size() > MAX_BACKENDS) {
      throw new IllegalArgumentException("backends must list 1 to " + MAX_BACKENDS + " addresses");
    }
    if (tableSize() < sorted.size()
        || tableSize() > 1 << 24
        || !BigInteger.valueOf(tableSize()).isProbablePrime(64)) {
      throw new IllegalArgumentException(
          "tableSize must be a prime from the number of backends to 2^24, such as 65537, not "
              + tableSize());
    }
    for (IpAddress backend : sorted) {
      if ((backend.isIpv4() ? ipv4Source : ipv6Source) == null) {
        throw new IllegalArgumentException(
            "tunnelSources needs an address of the IP version of " + backend);
      }
    }
    probes.forgetAllBut(sorted);
    table().set(Maglev.after(table().get(), sorted, probes.judge(sorted, context), tableSize()));
  }

  @InitPacketSetHandler
  void firstPacket(Packet packet, Flow flow, Context context) {
    if (!packet.ip().dst().equals(vip())) {
      packet.drop("not-for-vip");
      return;
    }
    // Without room in the table, the hash alone keeps the flow in place while the backends stay up.
    if (!context.register()) {
      context.count("table-full");
    }
    assign(flow, choose(packet));
    forward(packet, flow.backend.get(), context);
  }

  @PacketHandler
  void laterPacket(Packet packet, Flow flow, Context context) {
    if (flow.edition != maglev().edition()) {
      review(packet, flow);
    }
    if (packet.isTcp() && packet.tcp().hasAny(Tcp.RST)) {
      context.setIdleTimeout(LINGER);
    }
    forward(packet, flow.backend.get(), context);
  }

  /** A backend that has been removed drains: it keeps its flows, and gets no new connection. */
  private void review(Packet packet, Flow flow) {
    int index = maglev().indexOf(flow.backend);
    boolean opens = packet.isTcp() && packet.tcp().hasAny(Tcp.SYN);
    if (index >= 0 && maglev().healthy().get(index)) {
      flow.edition = maglev().edition();
    } else if (index >= 0 || opens) {
      assign(flow, choose(packet));
    }
  }

  private void assign(Flow flow, IpAddress backend) {
    flow.backend.set(backend);
    flow.edition = maglev().edition();
  }

  @OrphanPacketHandler
  void otherPacket(Packet packet, Context context) {
    if (!packet.isIp()) {
      packet.drop("not-ip");
    } else if (packet.inPort() == WAN && packet.ip().dst().equals(vip())) {
      forward(packet, choose(packet), context);
    } else if (packet.inPort() == LAN && packet.ip().src().equals(vip())) {
      // From a backend that has no shorter way back.
      packet.send(WAN);
    } else if (packet.inPort() == LAN && probes.takeAnswer(packet, context)) {
      packet.drop("probe-answer");
    } else {
      packet.drop("not-for-vip");
    }
  }

  private Maglev maglev() {
    return Objects.requireNonNull(table().get());
  }

  /** An ICMP error goes where the flow that it quotes would. */
  private IpAddress choose(Packet packet) {
    if (packet.hasQuote() && packet.quote().hasPorts()) {
      Quote reply = packet.quote();
      return maglev().backendOf(reply.dst(), reply.dstPort(), reply.srcPort(), reply.protocol());
    }
    boolean ports = packet.hasPorts();
    return maglev()
        .backendOf(
            packet.ip().src(),
            ports ? packet.srcPort() : 0,
            ports ? packet.dstPort() : 0,
            packet.ip().protocol());
  }

  private void forward(Packet packet, IpAddress backend, Context context) {
    if (forwarding() == Forwarding.DIRECT
        || (forwarding() == Forwarding.AUTO && context.isOnLink(LAN, backend))) {
      packet.sendVia(LAN, backend);
      return;
    }
    boolean gre = forwarding() == Forwarding.GRE;
    boolean ipv4 = packet.isIpv4();
    IpAddress own = context.address(LAN, backend);
    IpAddress source = own != null ? own : backend.isIpv4() ? ipv4Source : ipv6Source;
    if (source == null) {
      // A restored flow, whose backend is of an IP version that the settings no longer have.
      packet.drop("no-tunnel-source");
      return;
    }
    packet.encapsulate(
        source, backend, gre ? Ip.GRE : ipv4 ? Ip.IPV4_IN_IP : Ip.IPV6_IN_IP, gre ? GRE_BYTES : 0);
    if (gre) {
      packet.payload().setUint16(2, ipv4 ? Ethernet.TYPE_IPV4 : Ethernet.TYPE_IPV6);
    }
    context.sendWithin(packet, LAN, mtu(), vip());
  }

  @PeriodicHandler("500ms")
  void probe(Context context) {
    List<IpAddress> all = maglev().backends();
    List<Boolean> healthy = probes.judge(all, context);
    if (!maglev().healthy().equals(healthy)) {
      table().set(Maglev.after(maglev(), all, healthy, tableSize()));
    }
    probes.send(all, context);
  }
}

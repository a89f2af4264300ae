package dev.nfork.internal.link;

import dev.nfork.Arp;
import dev.nfork.ByteView;
import dev.nfork.Ethernet;
import dev.nfork.Ip;
import dev.nfork.IpAddress;
import dev.nfork.internal.effects.NewPackets;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.packet.Datagrams;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.port.Addresses;
import dev.nfork.internal.port.Queues;

/** One core's ARP (RFC 826), neighbour discovery (RFC 4861) and echo replies. */
final class Discovery {
  private static final int SOLICITATION = 135;
  private static final int ADVERTISEMENT = 136;
  private static final int SOURCE_MAC_OPTION = 1;
  private static final int TARGET_MAC_OPTION = 2;
  private static final int TARGET_BYTES = 16;
  private static final int OPTION_BYTES = 8;
  private static final int SOLICITED = 0x4000_0000;
  private static final int OVERRIDE = 0x2000_0000;
  private static final int ON_LINK_HOPS = 255;
  private static final int ARP_FRAME_BYTES = 60;
  private static final long LINK_MULTICAST = 0xFF02L << 48;
  private static final IpAddress UNSPECIFIED = new IpAddress(0, 0);

  private final Queues device;
  private final Addresses addresses;
  private final Neighbors neighbors;
  private final long[] macs;
  private final NewPackets own;

  Discovery(Queues device, Addresses addresses, Neighbors neighbors, long[] macs, OffHeap memory) {
    this.device = device;
    this.addresses = addresses;
    this.neighbors = neighbors;
    this.macs = macs;
    own = new NewPackets(device, memory, macs.length);
  }

  /**
   * Whether a parsed packet is for the port itself. If so it has been answered, or given a verdict
   * to send back.
   */
  boolean consumes(PacketBuffer packet, long nowNanos) {
    if (packet.isArp()) {
      arp(packet, nowNanos);
    } else if (packet.isIcmp() && packet.icmp().isNeighborDiscovery()) {
      discover(packet, nowNanos);
    } else if (packet.isIcmp()
        && packet.icmp().isEchoRequest()
        && !packet.ip().isFragment()
        && addresses.isOwn(packet.port, packet.ip().dst())) {
      IpAddress asker = packet.ip().src();
      packet.ip().setSrc(packet.ip().dst());
      packet.ip().setDst(asker);
      packet.ip().setTtl(64);
      packet.icmp().setType(packet.isIpv4() ? 0 : 129);
      address(packet, packet.port, packet.src());
    } else {
      return false;
    }
    return true;
  }

  private void arp(PacketBuffer packet, long nowNanos) {
    Arp arp = packet.arp();
    IpAddress sender = arp.senderIp();
    IpAddress target = arp.targetIp();
    boolean isOurs = addresses.answersFor(packet.port, target) && !sender.equals(target);
    learn(packet.port, sender, arp.senderMac(), isOurs, nowNanos);
    if (isOurs && arp.operation() == Arp.REQUEST) {
      arp.setOperation(Arp.REPLY);
      arp.setTarget(arp.senderMac(), sender);
      arp.setSender(macs[packet.port], target);
      address(packet, packet.port, packet.src());
    }
  }

  private void discover(PacketBuffer packet, long nowNanos) {
    int type = packet.icmp().type();
    ByteView body = packet.payload();
    if (packet.ip().ttl() != ON_LINK_HOPS || body.length() < TARGET_BYTES) {
      return;
    }
    IpAddress target = new IpAddress(body.getLong(0), body.getLong(Long.BYTES));
    IpAddress sender = packet.ip().src();
    if (type == ADVERTISEMENT) {
      learn(
          packet.port,
          target,
          macOption(packet, TARGET_MAC_OPTION),
          addresses.isOwn(packet.port, packet.ip().dst()),
          nowNanos);
    } else if (type == SOLICITATION
        && !target.isIpv4()
        && !sender.isIpv4()
        && addresses.answersFor(packet.port, target)) {
      boolean probes = sender.equals(UNSPECIFIED);
      learn(packet.port, sender, macOption(packet, SOURCE_MAC_OPTION), !probes, nowNanos);
      long asker = packet.src();
      IpAddress to = probes ? new IpAddress(LINK_MULTICAST, 1) : sender;
      packet.ip().setSrc(target);
      packet.ip().setDst(to);
      fill(packet, packet.port, ADVERTISEMENT, probes ? OVERRIDE : SOLICITED | OVERRIDE, target);
      address(packet, packet.port, probes ? groupMac(to) : asker);
    }
  }

  /** The option's address, or else the frame's source. */
  private static long macOption(PacketBuffer packet, int wanted) {
    ByteView body = packet.payload();
    for (int at = TARGET_BYTES;
        at + OPTION_BYTES <= body.length() && body.getUint8(at + 1) > 0;
        at += body.getUint8(at + 1) * OPTION_BYTES) {
      if (body.getUint8(at) == wanted) {
        return body.getLong(at) & Ethernet.BROADCAST;
      }
    }
    return packet.src();
  }

  /** A host that does not talk to us only updates an entry that exists. */
  private void learn(int port, IpAddress address, long mac, boolean talksToUs, long nowNanos) {
    if (!Ethernet.isGroup(mac)
        && (talksToUs || neighbors.find(port, address.high(), address.low()) != null)) {
      neighbors.learn(port, address, mac, nowNanos);
    }
  }

  /** Asks who has an address. Asking for our own announces it. */
  void ask(int port, IpAddress target) {
    IpAddress source = addresses.isOwn(port, target) ? target : addresses.towards(port, target);
    if (source == null) {
      return;
    }
    try {
      PacketBuffer packet =
          own.make(
              target.isIpv4()
                  ? ARP_FRAME_BYTES
                  : Datagrams.frameLength(/* ipv4= */ false, Ip.ICMPV6),
              null,
              null,
              device.clockNanos());
      if (target.isIpv4()) {
        packet.bytes().setLong(12, (long) Ethernet.TYPE_ARP << 48 | 0x0001_0800_0604L);
        packet.arp().setOperation(Arp.REQUEST);
        packet.arp().setSender(macs[port], source);
        packet.arp().setTarget(0, target);
        address(packet, port, Ethernet.BROADCAST);
      } else {
        boolean announces = source.equals(target);
        IpAddress group =
            new IpAddress(
                LINK_MULTICAST, announces ? 1 : 0x1_FF00_0000L | (target.low() & 0xFF_FFFF));
        Datagrams.write(packet, source, group, Ip.ICMPV6);
        fill(
            packet,
            port,
            announces ? ADVERTISEMENT : SOLICITATION,
            announces ? OVERRIDE : 0,
            target);
        address(packet, port, groupMac(group));
      }
      own.transmit();
    } catch (IllegalStateException _) {
      // There is no buffer. The question is repeated for as long as a frame waits for the answer.
      own.discard();
    }
  }

  private void fill(PacketBuffer packet, int port, int type, int flags, IpAddress target) {
    packet.resizePayload(TARGET_BYTES + OPTION_BYTES);
    packet.ip().setTtl(ON_LINK_HOPS);
    packet.icmp().setType(type);
    packet.icmp().setRestOfHeader(flags);
    packet.payload().setLong(0, target.high());
    packet.payload().setLong(Long.BYTES, target.low());
    packet
        .payload()
        .setLong(
            TARGET_BYTES,
            (long) (type == SOLICITATION ? SOURCE_MAC_OPTION : TARGET_MAC_OPTION) << 56
                | 1L << 48
                | macs[port]);
    packet.updateChecksums();
  }

  private void address(PacketBuffer packet, int port, long dst) {
    packet.setDst(dst);
    packet.setSrc(macs[port]);
    packet.send(port);
  }

  /** The Ethernet address of a multicast or broadcast address (RFC 1112, RFC 2464), or else 0. */
  static long groupMac(IpAddress address) {
    if (!address.isIpv4()) {
      return address.high() >>> 56 == 0xFF ? 0x3333L << 32 | (address.low() & 0xFFFF_FFFFL) : 0;
    }
    int bits = (int) address.low();
    return bits == -1
        ? Ethernet.BROADCAST
        : bits >>> 28 == 0xE ? 0x0100_5E00_0000L | (bits & 0x7F_FFFF) : 0;
  }
}

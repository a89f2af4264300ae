package dev.nfork.internal.mtu;

import dev.nfork.IpAddress;
import dev.nfork.internal.effects.Effects;
import dev.nfork.internal.effects.IcmpErrors;
import dev.nfork.internal.effects.NewPackets;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.packet.Datagrams;
import dev.nfork.internal.packet.Fragmenter;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.packet.Parsing;
import dev.nfork.internal.port.BufferBounds;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Mtus;
import org.jspecify.annotations.Nullable;

/**
 * Does with an IP packet that is too long what a router does (RFC 1812, section 5.2.6; RFC 8201),
 * or the entry of a tunnel (RFC 2003, section 5.1; RFC 2473, section 7). It tells which from the
 * packet as it arrived, which is also the one that its sender will recognise in an error.
 */
public final class Fitter {
  private static final String TOO_BIG = "too-big";
  private static final int LEAST_IPV6_MTU = 1280;

  private final NewPackets newPackets;
  private final Effects effects;
  private final IcmpErrors errors;
  private final PacketBuffer arrived;
  private final long arrivedBytes;

  public Fitter(
      NewPackets newPackets, Effects effects, IcmpErrors errors, Parsing parsing, OffHeap memory) {
    this.newPackets = newPackets;
    this.effects = effects;
    this.errors = errors;
    arrived = new PacketBuffer(BufferBounds.FIXED, memory, 0, parsing);
    arrivedBytes = memory.reserve(Frame.MAX_BYTES);
  }

  /** Whether its handler did to an IP packet what no bridge does. */
  boolean wasRouted(PacketBuffer packet) {
    if (packet.hasNextHop) {
      return true;
    } else if (!recall(packet)) {
      // A frame that has only now become IP, and is longer for it, has entered a tunnel.
      return packet.port >= 0 && packet.length > arrived.length;
    }
    return !(arrived.ip().ttl() == packet.ip().ttl()
        && arrived.ip().src().equals(packet.ip().src())
        && arrived.ip().dst().equals(packet.ip().dst()));
  }

  /**
   * Leaves an IP packet that is bound for a port no longer than the MTU, or dropped.
   *
   * @param source of an error, unless the port has an address; null for the packet's destination
   */
  public void fit(PacketBuffer packet, int mtu, @Nullable IpAddress source, long nowNanos) {
    int length = packet.ip().totalLength();
    if (length <= mtu) {
      // Only padding, or a frame check sequence, can be in the way.
      packet.length = Math.min(packet.length, packet.l3Offset() + length);
      return;
    }
    // An answer that was written over its question has no sender but the NF.
    boolean hasSender = recall(packet) && !arrived.ip().src().equals(packet.ip().dst());
    int growth = hasSender ? length - arrived.ip().totalLength() : 0;
    boolean isOwn = !hasSender || (growth > 0 && !arrived.ip().src().equals(packet.ip().src()));
    if (isOwn ? !(hasSender && canShorten()) : packet.isIpv4() && !packet.ipv4().dontFragment()) {
      boolean keepsId = !isOwn || packet.ip().isFragment();
      fragment(packet, mtu, keepsId ? packet.ip().identification() : freshId(packet), nowNanos);
      return;
    }
    int least = isOwn && arrived.isIpv6() ? LEAST_IPV6_MTU : Mtus.LEAST;
    errors.send(
        arrived,
        IcmpErrors.tooBig(Math.max(least, mtu - growth), arrived.isIpv4()),
        source != null && source.isIpv4() == arrived.isIpv4() ? source : arrived.ip().dst(),
        packet,
        nowNanos);
    packet.markDropped(TOO_BIG);
  }

  /** The last packet {@linkplain #recall recalled}, as it arrived. */
  public PacketBuffer arrived() {
    return arrived;
  }

  /** Returns whether the packet was received, and was IP then. */
  public boolean recall(PacketBuffer packet) {
    if (packet.port < 0) {
      return false;
    }
    arrived.address = arrivedBytes;
    arrived.length = packet.copyOriginal(arrivedBytes);
    arrived.port = packet.port;
    arrived.begin();
    return arrived.isIp();
  }

  /** Whether an error can reach the sender, and would make it send less. */
  private boolean canShorten() {
    return Datagrams.mayCauseError(arrived)
        && (arrived.isIpv4()
            ? arrived.ipv4().dontFragment()
            : arrived.ip().totalLength() > LEAST_IPV6_MTU);
  }

  /** Leaves a packet as its own first fragment, with the rest as new packets; or dropped. */
  void fragment(PacketBuffer whole, int mtu, int id, long nowNanos) {
    int step = Fragmenter.step(whole, mtu);
    int bytes = Fragmenter.payloadBytes(whole);
    if (!Fragmenter.canCut(whole) || bytes > step * (newPackets.room() + 1)) {
      whole.markDropped(TOO_BIG);
      return;
    }
    int first = newPackets.count();
    for (int offset = step; offset < bytes; offset += step) {
      PacketBuffer later =
          newPackets.tryMake(Fragmenter.frameLength(whole, offset, step), whole, nowNanos);
      if (later == null) {
        newPackets.discardFrom(first);
        whole.markDropped("no-buffer");
        return;
      }
      Fragmenter.writeLater(later, whole, offset, id);
    }
    Fragmenter.keepFirst(whole, step, id);
  }

  private int freshId(PacketBuffer whole) {
    IpAddress dst = whole.ip().dst();
    return whole.isIpv4() ? effects.ipId(dst.high(), dst.low()) : (int) effects.secureRandom();
  }
}

package dev.nfork.internal.link;

import dev.nfork.IpAddress;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.port.Addresses;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.port.Subnets;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Addresses one core's outgoing frames, and keeps those whose next hop has not answered yet. */
final class NextHops {
  static final String UNRESOLVED = "no-neighbor";

  private static final int MAX_WAITING = 256;
  private static final int MAX_WAITING_PER_HOP = 64;

  // The words of a shortcut.
  private static final int SUBNET = 0;
  private static final int MASK = 1;
  private static final int MACS = 2;
  private static final int MAC_INTS = 3;
  private static final int SHORTCUT_INTS = 8;

  private static final class Waiting extends Frame {
    long sinceNanos;
  }

  /** A port's way to its gateway of one IP version. */
  private static final class Exit {
    final Subnets subnets;
    final @Nullable IpAddress gateway;
    long mac;
    long generation;

    Exit(Addresses addresses, int port, boolean ipv4) {
      subnets = addresses.subnets(port, ipv4);
      gateway = addresses.gateway(port, ipv4);
    }

    boolean isBeyond(IpAddress dst) {
      return !subnets.contain(dst) && !Groups.isGroup(dst) && !Groups.isLinkLocal(dst);
    }
  }

  /** Two per port, IPv4's first. Their addresses hold for one {@link #generation}. */
  private final Exit[] exits;

  private long generation = 1;

  /** For each port: its IPv4 subnet, and the MACs for all else. While 0, all is in the subnet. */
  private final int[] shortcuts;

  private final Queues device;
  private final Addresses addresses;
  private final Neighbors neighbors;
  private final Discovery discovery;
  private final long[] macs;

  /** The first {@link #count}, oldest first. */
  private final Waiting[] waiting =
      Stream.generate(Waiting::new).limit(MAX_WAITING).toArray(Waiting[]::new);

  private int count;

  /**
   * Received frames that were dropped after waiting. Other threads read it while the run goes on.
   */
  final AtomicLong unsent = new AtomicLong();

  NextHops(
      Queues device, Addresses addresses, Neighbors neighbors, Discovery discovery, long[] macs) {
    this.device = device;
    this.addresses = addresses;
    this.neighbors = neighbors;
    this.discovery = discovery;
    this.macs = macs;
    shortcuts = new int[macs.length * SHORTCUT_INTS];
    exits = new Exit[2 * macs.length];
    Arrays.setAll(exits, i -> new Exit(addresses, i / 2, i % 2 == 0));
  }

  /**
   * Returns false if it has kept the frame and its buffer. Otherwise the frame is addressed, or
   * dropped.
   */
  boolean address(PacketBuffer packet, int port, long nowNanos) {
    if (!packet.isIp() || packet.isWrapped()) {
      return true;
    }
    Exit exit = exits[2 * port + (packet.isIpv4() ? 0 : 1)];
    if (!packet.hasNextHop && exit.isBeyond(packet.ip().dst())) {
      if (exit.generation != generation) {
        resolveSlowly(exit, port, nowNanos);
      }
      if (exit.mac != Neighbors.NO_MAC) {
        writeMacs(packet, port, exit.mac);
        if (packet.isIpv4() && exit.subnets.isSingle()) {
          int at = port * SHORTCUT_INTS;
          shortcuts[at + SUBNET] = exit.subnets.firstIpv4();
          shortcuts[at + MASK] = exit.subnets.firstIpv4Mask();
          for (int i = 0; i < MAC_INTS; i++) {
            shortcuts[at + MACS + i] = Memory.getInt(packet.address + (long) i * Integer.BYTES);
          }
        }
        return true;
      }
    }
    return addressSlowly(packet, port, nowNanos);
  }

  /**
   * Addresses the frames from {@code from} on that go to an IPv4 gateway as an earlier one did.
   * Returns where the first other one is.
   */
  int addressLike(Frame[] frames, int from, int to) {
    int i = from;
    for (; i < to; i++) {
      PacketBuffer packet = (PacketBuffer) frames[i];
      long ports = packet.outPorts;
      if (ports <= 0
          || (ports & (ports - 1)) != 0
          || packet.hasNextHop
          || !packet.isIpv4()
          || packet.isWrapped()) {
        break;
      }
      int at = Long.numberOfTrailingZeros(ports) * SHORTCUT_INTS;
      int dst = packet.ipv4().dstBits();
      if ((dst & shortcuts[at + MASK]) == shortcuts[at + SUBNET] || dst >>> 29 == 0b111) {
        break;
      }
      long address = packet.address;
      Memory.putInt(address, shortcuts[at + MACS]);
      Memory.putInt(address + Integer.BYTES, shortcuts[at + MACS + 1]);
      Memory.putInt(address + 2 * Integer.BYTES, shortcuts[at + MACS + 2]);
    }
    return i;
  }

  /** Makes the next frame for each gateway look at the neighbour cache again. */
  void forgetGateways() {
    Arrays.fill(shortcuts, 0);
    generation++;
  }

  private void resolveSlowly(Exit exit, int port, long nowNanos) {
    IpAddress gateway = exit.gateway;
    exit.mac =
        gateway == null ? Neighbors.NO_MAC : macOf(port, gateway.high(), gateway.low(), nowNanos);
    exit.generation = generation;
  }

  private boolean addressSlowly(PacketBuffer packet, int port, long nowNanos) {
    long group = packet.hasNextHop ? 0 : Groups.mac(packet.ip().dst());
    if (group != 0) {
      writeMacs(packet, port, group);
      return true;
    }
    if (!packet.hasNextHop && !route(packet, port)) {
      if (!isErrorOnItsWayBack(packet, port)) {
        packet.markDropped("no-route");
      }
      return true;
    }
    return tryAddress(packet, port, nowNanos) || !keep(packet, port, nowNanos);
  }

  /**
   * It is addressed to the neighbour that brought its cause, which serves for want of a gateway.
   */
  private boolean isErrorOnItsWayBack(PacketBuffer packet, int port) {
    return packet.isIcmp()
        && packet.icmp().isError()
        && packet.ethernet().src() == macs[port]
        && Groups.isHost(packet.ethernet().dst());
  }

  private boolean route(PacketBuffer packet, int port) {
    IpAddress dst = packet.ip().dst();
    packet.nextHopHigh = dst.high();
    packet.nextHopLow = dst.low();
    if (addresses.isOnLink(port, dst) || Groups.isLinkLocal(dst)) {
      return true;
    }
    IpAddress gateway = addresses.gateway(port, dst.isIpv4());
    if (gateway != null) {
      packet.nextHopHigh = gateway.high();
      packet.nextHopLow = gateway.low();
    }
    return gateway != null;
  }

  private boolean tryAddress(Frame frame, int port, long nowNanos) {
    long mac = macOf(port, frame.nextHopHigh, frame.nextHopLow, nowNanos);
    if (mac != Neighbors.NO_MAC) {
      writeMacs(frame, port, mac);
    }
    return mac != Neighbors.NO_MAC;
  }

  private long macOf(int port, long high, long low, long nowNanos) {
    Neighbors.Neighbor neighbor = neighbors.find(port, high, low);
    if (neighbor == null) {
      return Neighbors.NO_MAC;
    } else if (nowNanos >= neighbor.reachableUntilNanos) {
      if (!neighbor.isUsable(nowNanos)) {
        return Neighbors.NO_MAC;
      }
      discovery.askIfDue(neighbor, nowNanos);
    }
    return neighbor.mac;
  }

  private void writeMacs(Frame frame, int port, long dst) {
    Memory.putLongBigEndian(frame.address, dst << 16 | macs[port] >>> 32);
    Memory.putIntBigEndian(frame.address + Long.BYTES, (int) macs[port]);
  }

  private boolean keep(Frame frame, int port, long nowNanos) {
    int others = 0;
    for (int i = 0; i < count; i++) {
      others +=
          waiting[i].nextHopLow == frame.nextHopLow
                  && waiting[i].nextHopHigh == frame.nextHopHigh
                  && waiting[i].outPorts == frame.outPorts
              ? 1
              : 0;
    }
    if (count == MAX_WAITING || others == MAX_WAITING_PER_HOP || device.isFinished()) {
      frame.markDropped(UNRESOLVED);
      return false;
    }
    Waiting kept = waiting[count++];
    kept.describe(frame);
    kept.outPorts = frame.outPorts;
    kept.nextHopHigh = frame.nextHopHigh;
    kept.nextHopLow = frame.nextHopLow;
    kept.sinceNanos = nowNanos;
    ask(kept, port, nowNanos);
    return true;
  }

  private void ask(Waiting frame, int port, long nowNanos) {
    discovery.askIfDue(
        neighbors.resolving(port, frame.nextHopHigh, frame.nextHopLow, nowNanos), nowNanos);
  }

  /** Sends the frames whose hop has answered, and drops those that have waited too long. */
  void retry(long nowNanos) {
    int kept = 0;
    for (int i = 0; i < count; i++) {
      Waiting frame = waiting[i];
      int port = Long.numberOfTrailingZeros(frame.outPorts);
      boolean isAddressed = tryAddress(frame, port, nowNanos);
      if (isAddressed
          || nowNanos - frame.sinceNanos >= Neighbors.PATIENCE_NANOS
          || device.isFinished()) {
        frame.outPorts = isAddressed ? frame.outPorts : Frame.NO_VERDICT;
        device.transmit(waiting, i, i + 1);
        unsent.addAndGet(frame.outPorts <= 0 && frame.port >= 0 ? 1 : 0);
        continue;
      }
      ask(frame, port, nowNanos);
      waiting[i] = waiting[kept];
      waiting[kept++] = frame;
    }
    count = kept;
  }
}

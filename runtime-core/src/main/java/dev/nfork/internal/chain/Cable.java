package dev.nfork.internal.chain;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.port.Trail;
import dev.nfork.internal.program.Place;
import org.jspecify.annotations.Nullable;

/**
 * One stage's two ports on one core. Each leads to a neighbour, or is the chain's own. Frames keep
 * their buffers, so whatever goes no further is given back to the real ports.
 */
final class Cable implements Queues {
  private static final String LOOP = "chain-loop";
  private static final long BOTH_PORTS = 3;

  private final Queues ports;
  private final boolean isReplay;
  private final boolean lendsPackets;
  private final int flip;
  private final long innerPorts;
  private final Ends ends;
  private final PacketBuffer[] copy;

  /** By the chain's ports: the neighbour on that side, if any. */
  final @Nullable Arrivals[] neighbours = new Arrivals[2];

  Cable(
      Queues ports,
      boolean isReplay,
      boolean lendsPackets,
      Place place,
      Ends ends,
      OffHeap memory) {
    this.ports = ports;
    this.isReplay = isReplay;
    this.lendsPackets = lendsPackets;
    this.ends = ends;
    flip = place.flip();
    innerPorts = place.innerPorts();
    copy = new PacketBuffer[] {new PacketBuffer(ports, memory, 0)};
  }

  @Override
  public void transmit(Frame[] frames, int from, int to) {
    int leaving = from;
    for (int i = nextInner(frames, from, to); i < to; i = nextInner(frames, i, to)) {
      int port = frames[i].port;
      Arrivals ahead = port < 0 || !lendsPackets ? null : neighbours[port ^ flip ^ 1];
      int end = ahead == null ? i : ahead.addStraight((PacketBuffer[]) frames, i, to, port);
      if (end > i || pass((PacketBuffer) frames[i])) {
        leave(frames, leaving, i);
        leaving = Math.max(end, i + 1);
      }
      i = Math.max(end, i + 1);
    }
    leave(frames, leaving, to);
  }

  private int nextInner(Frame[] frames, int from, int to) {
    long inner = innerPorts;
    int i = from;
    while (i < to && (frames[i].outPorts & inner) == 0) {
      i++;
    }
    return i;
  }

  /** Returns false if the packet is for the real ports after all. */
  private boolean pass(PacketBuffer packet) {
    if (packet.outPorts == BOTH_PORTS) {
      forkSlowly(packet);
    }
    int side = (int) (packet.outPorts >>> 1) ^ flip;
    Arrivals next = neighbours[side];
    if (next == null) {
      return false;
    }
    if (isTurning(packet, side)) {
      if (Trail.isSpent(packet.trail)) {
        packet.markDropped(LOOP);
        return false;
      }
      packet.trail = ((packet.trail ^ Trail.INBOUND) & ~Trail.HAS_VIA) + Trail.TURN;
    }
    if (packet.port < 0) {
      packet.trail |= Trail.MADE;
      packet.timeNanos = isReplay ? packet.timeNanos : 0;
    }
    if (packet.hasNextHop) {
      NextHops.remember(packet);
    }
    packet.trail |= Trail.PASSED;
    next.add(packet);
    return true;
  }

  private static boolean isTurning(Frame frame, int side) {
    return ((frame.trail & Trail.INBOUND) == 0) == (side == 0);
  }

  /** Only a new packet can be flooded to both sides. A copy of it takes the first. */
  private void forkSlowly(PacketBuffer packet) {
    PacketBuffer other = copy[0];
    other.describe(packet);
    packet.outPorts = 2;
    if (!ports.allocate(other, packet)) {
      ends.copiesLost++;
    } else if (other.length > ports.bufferEnd(other) - other.address) {
      ends.copiesLost++;
      ports.release(copy, 0);
    } else {
      Memory.copy(packet.address, other.address, other.length);
      other.begin();
      other.outPorts = 1;
      transmit(copy, 0, 1);
      ends.copiesLost += other.outPorts > 0 ? 0 : 1;
    }
  }

  /** To the real ports, a frame is as it came from them, or new. */
  private void leave(Frame[] frames, int from, int to) {
    if (from == to) {
      return;
    }
    for (int i = from; i < to; i++) {
      Frame frame = frames[i];
      frame.port =
          frame.port < 0 || (frame.trail & Trail.MADE) != 0 ? -1 : frame.trail & Trail.FROM_WAN;
      if (flip != 0 && frame.outPorts > 0 && frame.outPorts != BOTH_PORTS) {
        frame.outPorts ^= BOTH_PORTS;
      }
      if ((frame.trail & Trail.HAS_VIA) != 0
          && frame.outPorts > 0
          && !isTurning(frame, (int) (frame.outPorts >>> 1))) {
        NextHops.recall((PacketBuffer) frame);
      }
    }
    ports.transmit(frames, from, to);
    ends.count(frames, from, to);
  }

  @Override
  public long downPorts() {
    long down = ports.downPorts();
    return (flip == 0 ? down : (down & 1) << 1 | (down >>> 1 & 1)) & ~innerPorts;
  }

  @Override
  public void release(Frame[] frames, int index) {
    ports.release(frames, index);
  }

  @Override
  public boolean allocate(Frame frame, @Nullable Frame cause) {
    return ports.allocate(frame, cause);
  }

  @Override
  public boolean allocateLong(Frame frame, Frame cause) {
    return ports.allocateLong(frame, cause);
  }

  @Override
  public long bufferStart(Frame frame) {
    return ports.bufferStart(frame);
  }

  @Override
  public long bufferEnd(Frame frame) {
    return ports.bufferEnd(frame);
  }

  @Override
  public long clockNanos() {
    return ports.clockNanos();
  }

  /** The relay receives for all the stages. */
  @Override
  public int receive(Frame[] frames) {
    return 0;
  }

  @Override
  public boolean isFinished() {
    return ports.isFinished();
  }
}

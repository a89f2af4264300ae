package dev.nfork.internal.chain;

import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Trail;
import dev.nfork.internal.program.Place;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * The frames that wait for one stage, in order. The first 32 are already in its burst: it never
 * sends to itself, so that is free whenever another stage runs.
 */
final class Arrivals {
  final Stop stop;
  final PacketBuffer[] burst;

  private final Place place;
  private final Deque<Frame> overflow = new ArrayDeque<>();
  private final Deque<Frame> spares = new ArrayDeque<>();
  private int count;
  private int kinds;

  Arrivals(Stop stop, Place place) {
    this.stop = stop;
    this.place = place;
    burst = stop.burst();
  }

  /** Takes a copy of a descriptor. Its trail says where it is going. */
  void add(Frame frame) {
    if (count == burst.length) {
      addSlowly(frame);
      return;
    }
    PacketBuffer packet = burst[count++];
    packet.describe(frame);
    label(packet);
    packet.begin();
    kinds |= packet.kind();
  }

  /**
   * Takes the usual without copying it: a run of packets that came in at one port of a neighbour,
   * and go straight on with no next hop. The neighbour's burst gets spare ones in their places.
   * Returns the position of the first that it has not taken.
   */
  int addStraight(PacketBuffer[] packets, int from, int to, int inPort) {
    long onwards = 2 >> inPort;
    int end = Math.min(to, from + burst.length - count);
    int shift = count - from;
    int port = portOf(packets[from]);
    int mark = Trail.withStage(Trail.PASSED, place.index());
    int seen = kinds;
    int i = from;
    for (; i < end; i++) {
      PacketBuffer earlier = packets[i];
      if (earlier.outPorts != onwards || earlier.port != inPort || earlier.hasNextHop) {
        break;
      }
      PacketBuffer spare = burst[i + shift];
      burst[i + shift] = earlier;
      packets[i] = spare;
      spare.outPorts = onwards;
      earlier.port = port;
      earlier.trail = Trail.withStage(earlier.trail, 0) | mark;
      earlier.beginInPlaceOf(spare);
      seen |= earlier.kind();
    }
    count = i + shift;
    kinds = seen;
    return i;
  }

  /** Takes the first frames that a port has put into the burst itself, while they are from lan. */
  int addFromLan(int received) {
    int port = place.flip();
    int seen = 0;
    int i = 0;
    for (; i < received && burst[i].port == 0; i++) {
      PacketBuffer packet = burst[i];
      packet.port = port;
      packet.trail = Trail.start(0);
      packet.firstPorts = Frame.NO_PORTS;
      packet.begin();
      seen |= packet.kind();
    }
    count = i;
    kinds = seen;
    return i;
  }

  private int portOf(Frame frame) {
    return ((frame.trail & Trail.INBOUND) == 0 ? 0 : 1) ^ place.flip();
  }

  /** Takes a frame that a port has put into the burst itself, at or after the next free place. */
  void addInPlace(int position) {
    PacketBuffer packet = burst[position];
    if (position != count) {
      burst[position] = burst[count];
      burst[count] = packet;
    }
    count++;
    label(packet);
    packet.begin();
    kinds |= packet.kind();
  }

  private void label(Frame frame) {
    frame.port = portOf(frame);
    frame.trail = Trail.withStage(frame.trail, place.index());
    frame.firstPorts = Frame.NO_PORTS;
  }

  private void addSlowly(Frame frame) {
    Frame copy = spares.isEmpty() ? new Frame() : spares.pop();
    copy.describe(frame);
    overflow.add(copy);
  }

  /** Has the stage handle one burst, and says whether there was one. */
  boolean deliver() {
    int delivered = count;
    if (delivered == 0) {
      return false;
    }
    int seen = kinds;
    count = 0;
    kinds = 0;
    stop.accept(delivered, seen);
    while (count < burst.length && !overflow.isEmpty()) {
      spares.push(overflow.remove());
      add(spares.element());
    }
    return true;
  }
}

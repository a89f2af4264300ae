package dev.nfork.internal.worker;

import dev.nfork.Ip;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.program.SharedState;
import java.util.stream.Stream;

/**
 * Gives later fragments the ports of their first, on the core that receives them: NICs and captures
 * keep a datagram's fragments together. One that comes early is copied aside until its first does.
 */
final class Fragments {
  private static final long TIMEOUT_NANOS = 2_000_000_000L;
  private static final int MAX_WAITING = 512;

  /** A TCP fragment at this offset would rewrite the flags that were judged (RFC 1858). */
  private static final int OVER_TCP_FLAGS = 8;

  /** An early fragment. A serial of 0 means that it has left. */
  private static final class Early extends Frame {
    long serial;
    long deadlineNanos;
  }

  private final Queues queues;
  private final Burst<?> burst;
  private final Counts counts;
  final RecentDatagrams datagrams;
  private final long store;

  /** A ring, oldest first. */
  private final Early[] early =
      Stream.generate(Early::new).limit(MAX_WAITING).toArray(Early[]::new);

  private long oldest;
  private long next;

  /** Those whose first has come in this burst, back in the ports' buffers. */
  private final Frame[] ready =
      Stream.generate(Frame::new).limit(MAX_WAITING + Queues.BURST).toArray(Frame[]::new);

  private int readyTaken;
  private int readyCount;

  Fragments(Queues queues, Burst<?> burst, Counts counts, SharedState shared) {
    this.queues = queues;
    this.burst = burst;
    this.counts = counts;
    datagrams = new RecentDatagrams(shared.hash());
    store = shared.memory().reserve((long) MAX_WAITING * Frame.MIN_CAPACITY);
  }

  /** Takes a parsed burst, and returns how many packets stay, which are now first in it. */
  int follow(int count, long clockNanos) {
    int kept = 0;
    for (int position = 0; position < count; position++) {
      PacketBuffer packet = burst.packets[position];
      boolean stays =
          (packet.kind() & PacketBuffer.FRAGMENT) == 0
              || admit(position, Math.max(clockNanos, packet.timeNanos));
      kept |= stays ? 1 << position : 0;
    }
    return burst.keep(kept);
  }

  private boolean admit(int position, long nowNanos) {
    PacketBuffer packet = burst.packets[position];
    boolean isLater = (packet.kind() & PacketBuffer.LATER_FRAGMENT) != 0;
    expire(nowNanos);
    if (isLater && packet.protocol() == Ip.TCP && packet.ip().fragmentOffset() == OVER_TCP_FLAGS) {
      burst.drop(position, "fragment-overlap");
      return false;
    }
    RecentDatagrams.Datagram datagram = datagrams.of(packet, nowNanos, nowNanos + TIMEOUT_NANOS);
    if (!isLater) {
      datagram.hasFirst = true;
      datagram.ports = packet.hasPorts() ? Integer.toUnsignedLong(packet.ports()) : Frame.NO_PORTS;
      wake(datagram, packet);
    } else if (datagram.hasFirst) {
      packet.firstPorts = datagram.ports;
      packet.begin();
    } else {
      setAside(position, datagram);
      return false;
    }
    return true;
  }

  private void setAside(int position, RecentDatagrams.Datagram datagram) {
    PacketBuffer packet = burst.packets[position];
    if (packet.length > Frame.MIN_CAPACITY) {
      burst.drop(position, "fragment-overflow");
      return;
    }
    if (next - oldest == MAX_WAITING) {
      dropOldest("fragment-overflow");
    }
    int index = (int) (next++ % MAX_WAITING);
    Early copy = early[index];
    copy.describe(packet);
    copy.address = store + (long) index * Frame.MIN_CAPACITY;
    copy.serial = datagram.serial;
    copy.deadlineNanos = datagram.deadlineNanos;
    Memory.copy(packet.address, copy.address, packet.length);
    datagram.waiting++;
    queues.release(burst.packets, position);
  }

  private void wake(RecentDatagrams.Datagram datagram, PacketBuffer first) {
    for (long at = oldest; datagram.waiting > 0 && at < next; at++) {
      Early copy = early[(int) (at % MAX_WAITING)];
      if (copy.serial == datagram.serial) {
        copy.serial = 0;
        Frame frame = ready[readyCount];
        frame.describe(copy);
        if (queues.allocate(frame, first)) {
          Memory.copy(copy.address, frame.address, copy.length);
          frame.timeNanos = first.timeNanos;
          frame.firstPorts = datagram.ports;
          readyCount++;
        } else {
          counts.drop(copy, "no-buffer");
        }
      }
    }
    datagram.waiting = 0;
  }

  /** Fills the burst with fragments that have been woken, and returns how many. */
  int takeReady() {
    int count = Math.min(Queues.BURST, readyCount - readyTaken);
    for (int i = 0; i < count; i++) {
      burst.packets[i].describe(ready[readyTaken++]);
    }
    if (count == 0) {
      readyTaken = 0;
      readyCount = 0;
    }
    return count;
  }

  /** Drops the fragments that have waited too long by then. */
  void expire(long nowNanos) {
    while (oldest < next
        && (early[(int) (oldest % MAX_WAITING)].serial == 0
            || early[(int) (oldest % MAX_WAITING)].deadlineNanos <= nowNanos)) {
      dropOldest("fragment-timeout");
    }
  }

  private void dropOldest(String reason) {
    Early copy = early[(int) (oldest++ % MAX_WAITING)];
    if (copy.serial != 0) {
      counts.drop(copy, reason);
    }
  }
}

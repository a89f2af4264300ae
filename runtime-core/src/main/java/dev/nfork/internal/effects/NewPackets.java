package dev.nfork.internal.effects;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.packet.Parsing;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Queues;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The packets that the running transaction has made. */
public final class NewPackets {
  private static final int MAX_PER_HANDLER = 64;
  private static final int MIN_BYTES = 14;

  /** With the runtime's own: enough for the longest datagram in fragments of 576 bytes. */
  private static final int CAPACITY = MAX_PER_HANDLER + 128;

  private final Queues queues;
  private final PacketBuffer[] packets = new PacketBuffer[CAPACITY];
  private int count;
  private long sent;
  private long dropped;

  public NewPackets(Queues queues, OffHeap memory, int portCount) {
    this(queues, memory, portCount, Parsing.BASIC);
  }

  public NewPackets(Queues queues, OffHeap memory, int portCount, Parsing parsing) {
    this.queues = queues;
    Arrays.setAll(packets, _ -> new PacketBuffer(queues, memory, portCount, parsing));
  }

  public boolean isEmpty() {
    return count == 0;
  }

  /** A frame of zeros, or a copy of {@code original}, which has that length. */
  public PacketBuffer make(int length, @Nullable Frame original, @Nullable Frame cause, long now) {
    if (count >= MAX_PER_HANDLER) {
      throw new IllegalStateException("one handler may make " + MAX_PER_HANDLER + " new packets");
    }
    if (original == null && (length < MIN_BYTES || length > Frame.MIN_CAPACITY)) {
      throw new IllegalArgumentException(
          "a new packet is " + MIN_BYTES + " to " + Frame.MIN_CAPACITY + " bytes, not " + length);
    }
    PacketBuffer packet = allocate(cause, now);
    if (packet == null) {
      throw new IllegalStateException("there is no free buffer for a new packet");
    }
    if (length > queues.bufferEnd(packet) - packet.address) {
      throw new IllegalStateException("a packet of " + length + " bytes is too long to copy");
    }
    packet.length = length;
    if (original == null) {
      Memory.zero(packet.address, length);
    } else {
      Memory.copy(original.address, packet.address, length);
    }
    packet.begin();
    return packet;
  }

  /**
   * A frame of zeros that the runtime needs, of at most {@link Frame#MIN_CAPACITY} bytes; or null
   * when there is no room or no buffer.
   */
  public @Nullable PacketBuffer tryMake(int length, @Nullable Frame cause, long now) {
    PacketBuffer packet = room() == 0 ? null : allocate(cause, now);
    if (packet != null) {
      packet.length = length;
      Memory.zero(packet.address, length);
      packet.begin();
    }
    return packet;
  }

  /** How many more {@link #tryMake} can give. */
  public int room() {
    return CAPACITY - count;
  }

  private @Nullable PacketBuffer allocate(@Nullable Frame cause, long now) {
    PacketBuffer packet = packets[count];
    packet.timeNanos = now;
    if (!queues.allocate(packet, cause)) {
      return null;
    }
    count++;
    packet.port = -1;
    packet.trail = 0;
    if (cause != null) {
      packet.follow(cause);
    }
    packet.length = 0;
    packet.outPorts = Frame.NO_VERDICT;
    return packet;
  }

  /** Sends those that were given a port, after a commit. */
  public void transmit() {
    transmitFrom(0);
  }

  /** The same, for those from an index on. */
  public void transmitFrom(int first) {
    int wanted = countBound(first);
    queues.transmit(packets, first, count);
    int taken = countBound(first);
    sent += taken;
    dropped += wanted - taken;
    count = first;
  }

  /** Gives the buffers back, after an abort. */
  public void discard() {
    discardFrom(0);
  }

  public void discardFrom(int first) {
    for (int i = first; i < count; i++) {
      packets[i].outPorts = Frame.NO_VERDICT;
    }
    transmitFrom(first);
  }

  /** Counts one that a handler sent, if it has since lost its port. */
  public void countIfDropped(Frame packet) {
    dropped += packet.outPorts > 0 ? 0 : 1;
  }

  public long sent() {
    return sent;
  }

  public long dropped() {
    return dropped;
  }

  private int countBound(int first) {
    int bound = 0;
    for (int i = first; i < count; i++) {
      bound += packets[i].outPorts > 0 ? 1 : 0;
    }
    return bound;
  }

  public int count() {
    return count;
  }

  public PacketBuffer get(int index) {
    return packets[index];
  }
}

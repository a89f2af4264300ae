package dev.nfork.internal.worker;

import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Ports;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.AtomicBuffer;
import org.agrona.concurrent.ControlledMessageHandler;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.concurrent.ringbuffer.ManyToOneRingBuffer;
import org.agrona.concurrent.ringbuffer.RingBuffer;
import org.agrona.concurrent.ringbuffer.RingBufferDescriptor;

/**
 * Frames that other cores hand over to one core, in the order in which each sent them. One message
 * holds the descriptors of all that one burst had for this core.
 */
final class Inbox {
  private static final int ADDRESS = 0;
  private static final int HANDLE = 8;
  private static final int TIME = 16;
  private static final int LENGTH = 24;
  private static final int PORT = 28;
  private static final int FIRST_PORTS = 32;
  private static final int DESCRIPTOR_BYTES = 40;

  /** A power of two, with room for a replay's frames, the fragments that they wake, and headers. */
  private static final int CAPACITY_BYTES = 128 * Ports.MAX_REPLAY_FRAMES;

  private final RingBuffer ring;

  Inbox(OffHeap memory) {
    int bytes = CAPACITY_BYTES + RingBufferDescriptor.TRAILER_LENGTH;
    ring = new ManyToOneRingBuffer(new UnsafeBuffer(memory.allocate(bytes), bytes));
  }

  /**
   * Hands over {@code frames[i]} for each bit {@code i} of {@code chosen}: all of them or, when the
   * inbox is full, none. Any core may call this.
   */
  boolean offer(Frame[] frames, int chosen) {
    int start = ring.tryClaim(1, Integer.bitCount(chosen) * DESCRIPTOR_BYTES);
    if (start < 0) {
      return false;
    }
    AtomicBuffer buffer = ring.buffer();
    int at = start;
    for (int rest = chosen; rest != 0; rest &= rest - 1, at += DESCRIPTOR_BYTES) {
      Frame frame = frames[Integer.numberOfTrailingZeros(rest)];
      buffer.putLong(at + ADDRESS, frame.address);
      buffer.putLong(at + HANDLE, frame.handle);
      buffer.putLong(at + TIME, frame.timeNanos);
      buffer.putInt(at + LENGTH, frame.length);
      buffer.putInt(at + PORT, frame.port);
      buffer.putLong(at + FIRST_PORTS, frame.firstPorts);
    }
    ring.commit(start);
    return true;
  }

  /** Makes the owning core's end, which fills in these frames. */
  Reader reader(Frame[] frames) {
    return new Reader(ring, frames);
  }

  /** The owning core's end. */
  static final class Reader implements ControlledMessageHandler {
    private final RingBuffer ring;
    private final Frame[] frames;
    private int count;

    private Reader(RingBuffer ring, Frame[] frames) {
      this.ring = ring;
      this.frames = frames;
    }

    /**
     * Takes as many whole messages as fit. It can return 0 while the inbox is not empty: at the
     * ring's end, or behind a message that is being written.
     */
    int receive() {
      count = 0;
      ring.controlledRead(this);
      return count;
    }

    boolean isEmpty() {
      return ring.size() == 0;
    }

    @Override
    public Action onMessage(int type, MutableDirectBuffer buffer, int index, int length) {
      if (count + length / DESCRIPTOR_BYTES > frames.length) {
        return Action.ABORT;
      }
      for (int at = index; at < index + length; at += DESCRIPTOR_BYTES) {
        Frame frame = frames[count++];
        frame.address = buffer.getLong(at + ADDRESS);
        frame.handle = buffer.getLong(at + HANDLE);
        frame.timeNanos = buffer.getLong(at + TIME);
        frame.length = buffer.getInt(at + LENGTH);
        frame.port = buffer.getInt(at + PORT);
        frame.firstPorts = buffer.getLong(at + FIRST_PORTS);
      }
      return Action.CONTINUE;
    }
  }
}

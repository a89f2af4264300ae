package dev.nfork.internal.worker;

import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Ports;
import java.util.concurrent.atomic.AtomicInteger;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.AtomicBuffer;
import org.agrona.concurrent.ControlledMessageHandler;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.concurrent.ringbuffer.ManyToOneRingBuffer;
import org.agrona.concurrent.ringbuffer.RingBuffer;
import org.agrona.concurrent.ringbuffer.RingBufferDescriptor;
import org.jspecify.annotations.Nullable;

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

  // A chain's descriptors go on.
  private static final int TRAIL = 40;
  private static final int VIA = 48;
  private static final int CHAINED_BYTES = 72;

  /** A power of two, with room for a replay's frames, the fragments that they wake, and headers. */
  private static final int CAPACITY_BYTES = 128 * Ports.MAX_REPLAY_FRAMES;

  private final RingBuffer ring;

  private final @Nullable AtomicInteger inFlight;
  private final int descriptorBytes;

  Inbox(OffHeap memory) {
    this(memory, null);
  }

  /** In a chain, it adds each frame that it takes to {@code inFlight}. */
  Inbox(OffHeap memory, @Nullable AtomicInteger inFlight) {
    this.inFlight = inFlight;
    descriptorBytes = inFlight == null ? DESCRIPTOR_BYTES : CHAINED_BYTES;
    int bytes = CAPACITY_BYTES + RingBufferDescriptor.TRAILER_LENGTH;
    ring = new ManyToOneRingBuffer(new UnsafeBuffer(memory.allocate(bytes), bytes));
  }

  /**
   * Hands over {@code frames[i]} for each bit {@code i} of {@code chosen}: all of them or, when the
   * inbox is full, none. Any core may call this.
   */
  boolean offer(Frame[] frames, int chosen) {
    int start = ring.tryClaim(1, Integer.bitCount(chosen) * descriptorBytes);
    if (start < 0) {
      return false;
    }
    AtomicBuffer buffer = ring.buffer();
    int at = start;
    for (int rest = chosen; rest != 0; rest &= rest - 1, at += descriptorBytes) {
      Frame frame = frames[Integer.numberOfTrailingZeros(rest)];
      buffer.putLong(at + ADDRESS, frame.address);
      buffer.putLong(at + HANDLE, frame.handle);
      buffer.putLong(at + TIME, frame.timeNanos);
      buffer.putInt(at + LENGTH, frame.length);
      buffer.putInt(at + PORT, frame.port);
      buffer.putLong(at + FIRST_PORTS, frame.firstPorts);
      if (inFlight != null) {
        buffer.putInt(at + TRAIL, frame.trail);
        buffer.putLong(at + VIA, frame.viaHigh);
        buffer.putLong(at + VIA + Long.BYTES, frame.viaLow);
        buffer.putLong(at + VIA + 2 * Long.BYTES, frame.viaFor);
      }
    }
    if (inFlight != null) {
      inFlight.addAndGet(Integer.bitCount(chosen));
    }
    ring.commit(start);
    return true;
  }

  /** Makes the owning core's end, which fills in these frames. */
  Reader reader(Frame[] frames) {
    return new Reader(ring, frames, descriptorBytes);
  }

  /** The owning core's end. */
  static final class Reader implements ControlledMessageHandler {
    private final RingBuffer ring;
    private final Frame[] frames;
    private final int descriptorBytes;
    private int count;

    private Reader(RingBuffer ring, Frame[] frames, int descriptorBytes) {
      this.descriptorBytes = descriptorBytes;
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
      if (count + length / descriptorBytes > frames.length) {
        return Action.ABORT;
      }
      for (int at = index; at < index + length; at += descriptorBytes) {
        Frame frame = frames[count++];
        frame.address = buffer.getLong(at + ADDRESS);
        frame.handle = buffer.getLong(at + HANDLE);
        frame.timeNanos = buffer.getLong(at + TIME);
        frame.length = buffer.getInt(at + LENGTH);
        frame.port = buffer.getInt(at + PORT);
        frame.firstPorts = buffer.getLong(at + FIRST_PORTS);
        if (descriptorBytes == CHAINED_BYTES) {
          frame.trail = buffer.getInt(at + TRAIL);
          frame.viaHigh = buffer.getLong(at + VIA);
          frame.viaLow = buffer.getLong(at + VIA + Long.BYTES);
          frame.viaFor = buffer.getLong(at + VIA + 2 * Long.BYTES);
        }
      }
      return Action.CONTINUE;
    }
  }
}

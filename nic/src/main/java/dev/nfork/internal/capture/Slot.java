package dev.nfork.internal.capture;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.port.Frame;
import org.jspecify.annotations.Nullable;

/**
 * A frame's buffer and fate during one window. The core that holds the frame writes its slot, and
 * core 0 reads it once that core has caught up.
 */
final class Slot {
  /** The bytes of an ordinary buffer. */
  static final int BUFFER_BYTES = Frame.MIN_HEADROOM + Frame.MIN_CAPACITY;

  /** What a frame too large for an ordinary buffer can still grow by at its end. */
  private static final int TAILROOM = 128;

  /** Its index among all slots, and the frame's handle. */
  final int handle;

  long bufferStart;
  long bufferEnd;
  long address;
  int length;
  int port;
  long outPorts;

  /** Its time on the replay's clock. */
  long timeNanos;

  /** Its time in the input, and so in the output. */
  long stampNanos;

  /** The bytes that the capture cut off its end. */
  long missingBytes;

  /** For a new frame: the received frame that it follows, or null if a timer made it. */
  @Nullable Slot cause;

  /** For a new frame: whether it has been given back with no port to go to. */
  boolean unwanted;

  /** The frame to write after this one. Only core 0 uses it, while it writes a window. */
  @Nullable Slot next;

  Slot(int handle) {
    this.handle = handle;
  }

  /** The size of a buffer for a frame of some length. */
  static long bufferBytes(int length) {
    int capacity = Math.clamp(length + TAILROOM, Frame.MIN_CAPACITY, Frame.MAX_BYTES);
    return Frame.MIN_HEADROOM + Memory.wholeLines(capacity);
  }

  /** Starts the slot's use for another frame. */
  void assign(long start, long bytes) {
    bufferStart = start;
    bufferEnd = start + bytes;
    address = start + Frame.MIN_HEADROOM;
    outPorts = Frame.NO_VERDICT;
  }
}

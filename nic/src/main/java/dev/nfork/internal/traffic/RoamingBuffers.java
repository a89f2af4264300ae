package dev.nfork.internal.traffic;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.port.Frame;

/**
 * A ring of one core's buffers, whose frames any core may send. A core that runs ahead of the
 * others runs dry, and waits.
 */
final class RoamingBuffers {
  /** Where a buffer says that it is in use, which is past all that its frame can take. */
  private static final int IN_USE = Frame.MIN_HEADROOM + Frame.MIN_CAPACITY + Long.BYTES;

  private final long first;
  private final int count;
  private final int stride;
  private int next;

  RoamingBuffers(long first, int count, int stride) {
    this.first = first;
    this.count = count;
    this.stride = stride;
  }

  /** Whether so many can be taken. */
  boolean has(int wanted) {
    for (int i = 0; i < wanted; i++) {
      if (Memory.getLongVolatile(first + (long) ((next + i) % count) * stride + IN_USE) != 0) {
        return false;
      }
    }
    return true;
  }

  long take() {
    long buffer = first + (long) next * stride;
    next = next + 1 == count ? 0 : next + 1;
    Memory.putLong(buffer + IN_USE, 1);
    return buffer;
  }

  static void giveBack(long buffer) {
    Memory.putLongRelease(buffer + IN_USE, 0);
  }
}

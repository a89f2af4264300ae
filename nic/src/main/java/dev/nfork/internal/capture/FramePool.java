package dev.nfork.internal.capture;

import dev.nfork.internal.memory.OffHeap;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The buffers for the new frames that one core makes in one window, in the order of making. */
final class FramePool {
  static final int FRAMES = 4096;

  /** Shared by the buffers that are larger than usual, so that large frames can be copied. */
  private static final long SPARE_BYTES = 16L << 20;

  private final Slot[] slots;
  private final long start;
  private int count;

  FramePool(Slot[] allSlots, int firstHandle, OffHeap memory) {
    slots = Arrays.copyOfRange(allSlots, firstHandle, firstHandle + FRAMES);
    start = memory.reserve((long) FRAMES * Slot.BUFFER_BYTES + SPARE_BYTES);
  }

  /** A slot with a buffer as large as its cause's if there is room, or null when none is left. */
  @Nullable Slot allocate(@Nullable Slot cause, long leastBytes) {
    if (count == FRAMES) {
      return null;
    }
    long free = count == 0 ? start : slots[count - 1].bufferEnd;
    long room = start + (count + 1L) * Slot.BUFFER_BYTES + SPARE_BYTES - free;
    long wanted = cause == null ? Slot.BUFFER_BYTES : cause.bufferEnd - cause.bufferStart;
    if (leastBytes > room) {
      return null;
    }
    Slot slot = slots[count++];
    slot.assign(free, Math.max(leastBytes, wanted <= room ? wanted : Slot.BUFFER_BYTES));
    slot.cause = cause;
    slot.unwanted = false;
    return slot;
  }

  boolean has(Slot slot) {
    return Integer.compareUnsigned(slot.handle - slots[0].handle, FRAMES) < 0;
  }

  /** Frees the newest buffers while they are unwanted, so that retries do not use up the pool. */
  void reclaim() {
    while (count > 0 && slots[count - 1].unwanted) {
      count--;
    }
  }

  /** Removes the newest slot. It keeps its contents until the next {@link #allocate}. */
  @Nullable Slot pop() {
    return count == 0 ? null : slots[--count];
  }
}

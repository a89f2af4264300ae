package dev.nfork.internal.capture;

import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Ports;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The frames in flight, from reading to writing. Only core 0 calls it. */
final class Window {
  private static final long ARENA_BYTES = 4L << 20;

  private final Slot[] slots;
  private final long arena;
  private int count;
  private int givenOut;

  /** The new frames that timers made, linked by {@link Slot#next}. */
  private @Nullable Slot timerFrames;

  /** Takes the first {@link Ports#MAX_REPLAY_FRAMES} slots. */
  Window(Slot[] allSlots, OffHeap memory) {
    slots = Arrays.copyOf(allSlots, Ports.MAX_REPLAY_FRAMES);
    arena = memory.reserve(ARENA_BYTES);
  }

  /**
   * Reads as many frames as fit and have come, up to a time.
   *
   * @return the time of the last, or the limit if there is none
   */
  long fill(MergedInputs inputs, long limitNanos) {
    long free = arena;
    while (count < slots.length
        && !inputs.mayWait()
        && inputs.hasFrame()
        && inputs.timeNanos() <= limitNanos) {
      long bytes = Slot.bufferBytes(inputs.length());
      if (free + bytes > arena + ARENA_BYTES) {
        break;
      }
      Slot slot = slots[count++];
      slot.assign(free, bytes);
      slot.next = null;
      inputs.takeInto(slot);
      free += bytes;
    }
    return count == 0 ? limitNanos : slots[count - 1].timeNanos;
  }

  /** Describes the next frames, and returns how many: 0 once all have been given out. */
  int giveOut(Frame[] frames) {
    int burst = Math.min(frames.length, count - givenOut);
    for (int i = 0; i < burst; i++) {
      Slot slot = slots[givenOut++];
      Frame frame = frames[i];
      frame.address = slot.address;
      frame.length = slot.length;
      frame.port = slot.port;
      frame.timeNanos = slot.timeNanos;
      frame.handle = slot.handle;
    }
    return burst;
  }

  /** Empties a pool. Its frames go before those collected earlier that have the same place. */
  void collect(FramePool pool) {
    for (Slot slot = pool.pop(); slot != null; slot = pool.pop()) {
      Slot cause = slot.cause;
      if (cause == null) {
        slot.stampNanos = slot.timeNanos;
        slot.next = timerFrames;
        timerFrames = slot;
      } else {
        slot.stampNanos = cause.stampNanos;
        slot.next = cause.next;
        cause.next = slot;
      }
    }
  }

  /** Writes the received and the collected frames in order, and leaves the window empty. */
  void writeTo(Outputs outputs) {
    int received = count;
    Slot timed = sortedByTime(timerFrames);
    count = 0;
    givenOut = 0;
    timerFrames = null;
    for (int i = 0; i < received; i++) {
      for (; timed != null && timed.timeNanos <= slots[i].timeNanos; timed = timed.next) {
        outputs.write(timed);
      }
      for (Slot slot = slots[i]; slot != null; slot = slot.next) {
        outputs.write(slot);
      }
    }
    for (; timed != null; timed = timed.next) {
      outputs.write(timed);
    }
  }

  /** A stable merge sort of the links, since the JDK's stable sorts allocate. */
  private static @Nullable Slot sortedByTime(@Nullable Slot head) {
    if (head == null || head.next == null) {
      return head;
    }
    Slot middle = head;
    Slot fast = head.next;
    while (fast != null && fast.next != null && middle.next != null) {
      middle = middle.next;
      fast = fast.next.next;
    }
    Slot right = sortedByTime(middle.next);
    middle.next = null;
    return merged(sortedByTime(head), right);
  }

  private static @Nullable Slot merged(@Nullable Slot first, @Nullable Slot second) {
    Slot left = first;
    Slot right = second;
    Slot head = null;
    Slot tail = null;
    while (left != null && right != null) {
      Slot taken;
      if (left.timeNanos <= right.timeNanos) {
        taken = left;
        left = left.next;
      } else {
        taken = right;
        right = right.next;
      }
      if (tail == null) {
        head = taken;
      } else {
        tail.next = taken;
      }
      tail = taken;
    }
    Slot rest = left != null ? left : right;
    if (tail == null) {
      return rest;
    }
    tail.next = rest;
    return head;
  }
}

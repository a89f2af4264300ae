package dev.nfork.internal.capture;

import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.port.Queues;
import org.jspecify.annotations.Nullable;

/** One core's end of a replay. */
final class CaptureQueues implements Queues {
  /** The slots that each core needs for its new frames. */
  static final int SLOTS = 2 * FramePool.FRAMES;

  /** Where the frames come from. Only core 0 asks for them. */
  interface Feed {
    int receive(Frame[] frames);

    /** Whether {@link #receive} has something to do. */
    boolean isReady();

    boolean isFinished();
  }

  private final int core;
  private final Feed feed;
  private final ReplayClock clock;
  private final Slot[] slots;

  /** The pool in use. There are two so that a core may allocate while core 0 writes a window. */
  private FramePool open;

  /** Swapped with the open pool on reaching a step. Core 0 empties it before the next step. */
  private FramePool sealed;

  private long seenStep;
  private long reachedStep;

  CaptureQueues(int core, Feed feed, ReplayClock clock, Slot[] slots, OffHeap memory) {
    this.core = core;
    this.feed = feed;
    this.clock = clock;
    this.slots = slots;
    int firstHandle = Ports.MAX_REPLAY_FRAMES + core * SLOTS;
    open = new FramePool(slots, firstHandle, memory);
    sealed = new FramePool(slots, firstHandle + FramePool.FRAMES, memory);
  }

  FramePool openPool() {
    return open;
  }

  FramePool sealedPool() {
    return sealed;
  }

  @Override
  public long clockNanos() {
    seenStep = clock.step();
    return clock.nanosAt(seenStep);
  }

  @Override
  public int receive(Frame[] frames) {
    return core == 0 ? feed.receive(frames) : 0;
  }

  @Override
  public void transmit(Frame[] frames, int from, int to) {
    for (int i = from; i < to; i++) {
      Frame frame = frames[i];
      Slot slot = slotOf(frame);
      slot.address = frame.address;
      slot.length = frame.length;
      slot.outPorts = frame.outPorts;
      if (isNew(slot)) {
        slot.timeNanos = frame.timeNanos;
        // One that was handed over is in another core's pool, which only that core may reclaim.
        slot.unwanted = frame.outPorts <= 0 && frame.port < 0 && open.has(slot);
      }
    }
    open.reclaim();
  }

  @Override
  public boolean allocate(Frame frame, @Nullable Frame cause) {
    return allocate(frame, cause, 0);
  }

  private boolean allocate(Frame frame, @Nullable Frame cause, long leastBytes) {
    Slot origin = cause == null ? null : slotOf(cause);
    Slot slot = open.allocate(origin != null && isNew(origin) ? origin.cause : origin, leastBytes);
    if (slot == null) {
      return false;
    }
    frame.address = slot.address;
    frame.handle = slot.handle;
    return true;
  }

  @Override
  public boolean allocateLong(Frame frame, Frame cause) {
    return allocate(frame, cause, Slot.bufferBytes(cause.length));
  }

  @Override
  public long bufferStart(Frame frame) {
    return slotOf(frame).bufferStart;
  }

  @Override
  public long bufferEnd(Frame frame) {
    return slotOf(frame).bufferEnd;
  }

  @Override
  public boolean caughtUp(long nextTimerNanos) {
    if (reachedStep != seenStep) {
      reachedStep = seenStep;
      FramePool emptied = sealed;
      sealed = open;
      open = emptied;
      clock.reach(core, reachedStep, nextTimerNanos);
    }
    return clock.step() != seenStep || (core == 0 && feed.isReady());
  }

  @Override
  public boolean isFinished() {
    return feed.isFinished();
  }

  private Slot slotOf(Frame frame) {
    return slots[(int) frame.handle];
  }

  private static boolean isNew(Slot slot) {
    return slot.handle >= Ports.MAX_REPLAY_FRAMES;
  }
}

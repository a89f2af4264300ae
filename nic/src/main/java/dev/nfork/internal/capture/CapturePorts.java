package dev.nfork.internal.capture;

import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.port.Queues;
import java.util.Arrays;
import java.util.Map;

/**
 * Replays captures through any number of cores, and writes what they send in input order.
 *
 * <p>The work goes in windows. Core 0 reads a window's frames and gives them out, and its worker
 * hands them over to their owners. When that worker comes back for more, the clock moves to the
 * window's end. When every core has caught up with that, core 0 writes the window and reads the
 * next. The first window is empty: it collects what the init handler sent, and each core's timers.
 *
 * <p>With several cores, a window ends at most {@link #MAX_SKEW_NANOS} after the earliest work that
 * waits, frame or timer. So a gap in the capture costs at most one window for each timer in it.
 *
 * <p>A new frame is written after its cause. One that a timer made goes before the frames of the
 * same or a later time, with ties broken by core and then by the order of making.
 */
public final class CapturePorts implements Ports {
  /** The most by which the times of frames and timers handled side by side can differ. */
  public static final long MAX_SKEW_NANOS = 1_000_000;

  private final OffHeap memory = new OffHeap();
  private final MergedInputs inputs;
  private final Outputs outputs;
  private final long startNanos;
  private final ReplayClock clock;
  private final Window window;
  private final CaptureQueues[] queues;
  private volatile boolean stopping;
  private boolean closed;

  private CapturePorts(int cores, MergedInputs inputs, Outputs outputs) {
    this.inputs = inputs;
    this.outputs = outputs;
    startNanos = inputs.timeNanos();
    clock = new ReplayClock(cores, startNanos);
    Slot[] slots = new Slot[MAX_REPLAY_FRAMES + cores * CaptureQueues.SLOTS];
    Arrays.setAll(slots, Slot::new);
    window = new Window(slots, memory);
    queues = new CaptureQueues[cores];
    WindowFeed feed = new WindowFeed();
    for (int core = 0; core < cores; core++) {
      queues[core] = new CaptureQueues(core, feed, clock, slots, memory);
    }
  }

  /**
   * Opens and checks the inputs, and only then creates the outputs. Later, damage in an input is a
   * {@code UsageException} from core 0's {@code receive}, and a failed write is an {@code
   * UncheckedIOException} from there or from {@link #close}. Either finishes every core's queues.
   */
  public static CapturePorts open(CapturePlan plan) {
    MergedInputs inputs = new MergedInputs(plan);
    try {
      return new CapturePorts(plan.cores(), inputs, new Outputs(plan));
    } catch (RuntimeException e) {
      inputs.close();
      throw e;
    }
  }

  @Override
  public Queues open(int core) {
    return queues[core];
  }

  @Override
  public boolean isReplay() {
    return true;
  }

  @Override
  public long startNanos() {
    return startNanos;
  }

  /** Ends the replay after the current window, with which every core must still catch up. */
  @Override
  public void stop() {
    stopping = true;
  }

  @Override
  public double progress() {
    return inputs.progress();
  }

  @Override
  public void abandon() {
    outputs.close();
  }

  @Override
  public Map<String, Long> refused() {
    return inputs.refused();
  }

  @Override
  public void close() {
    if (closed) {
      return;
    }
    closed = true;
    try (memory;
        inputs;
        outputs) {
      for (int core = queues.length - 1; core >= 0; core--) {
        window.collect(queues[core].openPool());
        window.collect(queues[core].sealedPool());
      }
      window.writeTo(outputs);
    }
  }

  /** Core 0's round of reading, giving out, waiting and writing. */
  private final class WindowFeed implements CaptureQueues.Feed {
    private boolean givingOut;
    private long endNanos;

    /** Core 0 writes it, once every core has caught up with the last window. */
    private volatile boolean finished;

    @Override
    public int receive(Frame[] frames) {
      if (!isReady() || !(givingOut || turnOver())) {
        return 0;
      }
      int burst = window.giveOut(frames);
      if (burst == 0) {
        givingOut = false;
        clock.stepTo(endNanos);
      }
      return burst;
    }

    /** Writes the window and reads the next. False at the end of the replay. */
    private boolean turnOver() {
      try {
        for (int core = queues.length - 1; core >= 0; core--) {
          window.collect(queues[core].sealedPool());
        }
        window.writeTo(outputs);
        if (inputs.mayWait()) {
          outputs.flush();
        }
        if (stopping || !inputs.hasFrame()) {
          inputs.checkUndamaged();
          return false;
        }
        endNanos = window.fill(inputs, limitNanos());
        givingOut = true;
        return true;
      } finally {
        // Also after an error, so that the other cores do not wait for ever.
        if (!givingOut) {
          finished = true;
        }
      }
    }

    private long limitNanos() {
      return queues.length == 1
          ? Long.MAX_VALUE
          : Math.min(inputs.timeNanos(), clock.earliestTimerNanos()) + MAX_SKEW_NANOS;
    }

    @Override
    public boolean isReady() {
      return givingOut || (!finished && clock.isReachedByAll());
    }

    @Override
    public boolean isFinished() {
      return finished;
    }
  }
}

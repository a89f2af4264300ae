package dev.nfork.internal.traffic;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.rss.RssFields;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One core's generated frames. First each of its flows opens, in order; then they come as its
 * {@link Trace} has them. Every frame is one that this core owns, so its buffers never leave it.
 */
final class TrafficQueues implements Queues {
  private static final int NEW_BUFFERS = 64;

  /** An odd number of lines, so that the frames' headers do not share cache sets. */
  private static final int BUFFER_BYTES =
      Frame.MIN_HEADROOM + Frame.MIN_CAPACITY + Memory.LINE_BYTES;

  private static final int CHECK_EVERY_BURSTS = 1024;

  private final TrafficPorts ports;
  private final TrafficPlan plan;
  private final int core;
  private final Pacing.@Nullable Pacer pacer;
  private final FrameWriter writer;
  private final TrafficPlan.Router router;
  private final long buffers;
  private final int[] openers;
  private final int[] trace;
  private final @Nullable Scripts scripts;

  /** The descriptions of the trace's frames, and of a burst more; none if flows are replaced. */
  private final long described;

  /** By flow; empty unless flows are replaced. */
  private final short[] generations;

  private long remaining;
  private int opened;
  private boolean isSteady;
  private int position;
  private int untilNewFlow;
  private int nextNewBuffer;
  private int untilCheck;
  private long unsound;

  TrafficQueues(
      TrafficPorts ports, TrafficPlan plan, int core, int[] own, int[] directions, OffHeap memory) {
    this.core = core;
    pacer = ports.newPacer();
    this.ports = ports;
    this.plan = plan;
    writer = new FrameWriter(plan, memory);
    router = plan.routers().apply(memory);
    buffers = memory.allocate((long) (BURST + NEW_BUFFERS) * BUFFER_BYTES);
    openers = Arrays.stream(own).filter(direction -> (direction & 1) == 0).toArray();
    remaining = directions.length == 0 ? 0 : ports.framesPerCore();
    trace = Trace.draw(directions, plan.zipf(), Trace.lengthFor(remaining), ports.seed() + core);
    generations = new short[plan.newFlowEvery() == 0 ? 0 : plan.flows()];
    untilNewFlow = plan.newFlowEvery();
    scripts =
        plan.scripts() == null
            ? null
            : new Scripts(
                plan.scripts(), plan.flows(), own, frame -> router.coreOf(frame, -1), memory);
    int count =
        scripts != null || generations.length > 0 || trace.length == 0 ? 0 : trace.length + BURST;
    described = memory.allocate((long) count * FrameWriter.DESCRIPTION_BYTES);
    for (int i = 0; i < count; i++) {
      writer.describe(descriptionOf(i), trace[i % trace.length], 0, /* opens= */ false);
    }
  }

  @Override
  public long clockNanos() {
    return ports.clockNanos();
  }

  @Override
  public int receive(Frame[] frames) {
    boolean hasOpened = opened == openers.length || remaining == 0;
    if (!isSteady) {
      if (!ports.mayGenerate(core, hasOpened)) {
        return 0;
      }
      isSteady = hasOpened;
    }
    int count =
        ports.isStopped()
            ? 0
            : (int)
                Math.min(Math.min(BURST, remaining), hasOpened ? BURST : openers.length - opened);
    if (pacer != null && hasOpened && count > 0) {
      count = Math.min(count, pacer.admit(ports.clockNanos()));
    }
    remaining -= count;
    if (opened < openers.length || generations.length > 0 || scripts != null) {
      for (int i = 0; i < count; i++) {
        writeChanging(attach(frames[i], i));
      }
      return count;
    }
    writeDescribed(frames, count);
    position += count;
    return count;
  }

  private void writeDescribed(Frame[] frames, int count) {
    long description = descriptionOf(position & (trace.length - 1));
    long buffer = buffers;
    for (int i = 0; i < count; i++) {
      Frame frame = frames[i];
      frame.handle = buffer;
      frame.address = buffer + Frame.MIN_HEADROOM;
      writer.write(frame, buffer + Frame.MIN_HEADROOM, description);
      buffer += BUFFER_BYTES;
      description += FrameWriter.DESCRIPTION_BYTES;
    }
  }

  private long descriptionOf(int place) {
    return described + (long) place * FrameWriter.DESCRIPTION_BYTES;
  }

  private void writeChanging(Frame frame) {
    if (scripts != null) {
      scripts.write(
          frame,
          (opened < openers.length ? openers[opened++] : trace[position++ & (trace.length - 1)])
              >>> 1);
      return;
    }
    if (opened < openers.length) {
      writer.write(frame, openers[opened++], 0, /* opens= */ true);
      return;
    }
    int direction = trace[position++ & (trace.length - 1)];
    int flow = direction >>> 1;
    if (generations.length == 0) {
      writer.write(frame, direction, 0, /* opens= */ false);
    } else if (--untilNewFlow > 0) {
      writer.write(frame, direction, generations[flow], /* opens= */ false);
    } else {
      untilNewFlow = plan.newFlowEvery();
      do {
        generations[flow] = (short) ((generations[flow] + 1) % FrameWriter.GENERATIONS);
      } while (!staysOnItsCores(frame, flow));
      boolean ownsRequests = Arrays.binarySearch(openers, flow << 1) >= 0;
      writer.write(frame, ownsRequests ? flow << 1 : direction, generations[flow], ownsRequests);
    }
  }

  private boolean staysOnItsCores(Frame scratch, int flow) {
    return plan.cores() == 1
        || plan.rss() == RssFields.ADDRESSES_AND_PORTS
        || (staysOnItsCore(scratch, flow << 1) && staysOnItsCore(scratch, flow << 1 | 1));
  }

  private boolean staysOnItsCore(Frame scratch, int direction) {
    writer.write(scratch, direction, 0, /* opens= */ false);
    int home = router.coreOf(scratch, -1);
    writer.write(scratch, direction, generations[direction >>> 1], /* opens= */ false);
    return router.coreOf(scratch, -1) == home;
  }

  private Frame attach(Frame frame, int buffer) {
    frame.handle = buffers + (long) buffer * BUFFER_BYTES;
    frame.address = frame.handle + Frame.MIN_HEADROOM;
    return frame;
  }

  @Override
  public void transmit(Frame[] frames, int from, int to) {
    if (pacer != null && to > from && frames[from].port >= 0) {
      pacer.sent(to - from, ports.clockNanos());
    }
    if (--untilCheck < 0) {
      untilCheck = CHECK_EVERY_BURSTS;
      for (int i = from; i < to; i++) {
        unsound += frames[i].outPorts > 0 && !OutputCheck.isSound(frames[i]) ? 1 : 0;
      }
    }
  }

  @Override
  public boolean allocate(Frame frame, @Nullable Frame cause) {
    attach(frame, BURST + nextNewBuffer);
    nextNewBuffer = (nextNewBuffer + 1) % NEW_BUFFERS;
    return true;
  }

  @Override
  public long bufferStart(Frame frame) {
    return frame.handle;
  }

  @Override
  public long bufferEnd(Frame frame) {
    return frame.handle + Frame.MIN_HEADROOM + Frame.MIN_CAPACITY;
  }

  @Override
  public boolean isFinished() {
    return ports.isStopped() || remaining == 0;
  }

  long unsound() {
    return unsound;
  }
}

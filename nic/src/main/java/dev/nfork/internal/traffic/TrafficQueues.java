package dev.nfork.internal.traffic;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.rss.RssFields;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One core's generated frames. First each of its flows opens, in order; then they come as its
 * {@link Trace} has them. Unless they roam, every frame is one that this core owns, so its buffers
 * never leave it.
 */
final class TrafficQueues implements Queues {
  private static final int NEW_BUFFERS = 256;

  /** An odd number of lines, so that the frames' headers do not share cache sets. */
  private static final int BUFFER_BYTES =
      Frame.MIN_HEADROOM + Frame.MIN_CAPACITY + Memory.LINE_BYTES;

  private static final int CHECK_EVERY_BURSTS = 1024;

  final int core;

  private final TrafficPorts ports;
  private final TrafficPlan plan;
  private final Pacing.@Nullable Pacer pacer;
  private final FrameWriter writer;
  private final TrafficPlan.Router router;
  private final long buffers;
  private final int[] openers;
  private final int[] trace;
  private final @Nullable Scripts scripts;

  /** The descriptions of the trace's frames, and of a burst more; none if flows are replaced. */
  private final long described;

  private final int describedCount;
  private final @Nullable RoamingBuffers roaming;
  private final @Nullable RoamingBuffers roamingNew;

  /** By flow; empty unless flows are replaced. */
  private final short[] generations;

  private long remaining;
  private int opened;
  private boolean isSteady;
  private int position;
  private int untilNewFlow;
  private int nextNewBuffer;
  private boolean isDescribed;
  private int untilCheck;
  private long unsound;

  TrafficQueues(
      TrafficPorts ports, TrafficPlan plan, int core, int[] own, int[] directions, OffHeap memory) {
    this.core = core;
    pacer = ports.newPacer();
    this.ports = ports;
    this.plan = plan;
    writer = FrameWriter.of(plan, ports.replies(), memory);
    router = plan.routers().apply(memory);
    // Together they are fewer than one inbox holds.
    int received =
        plan.roams()
            ? Math.max(BURST, Math.min(32 * BURST, Ports.MAX_REPLAY_FRAMES / plan.cores()))
            : BURST;
    buffers =
        memory.allocate((long) (NEW_BUFFERS + received) * BUFFER_BYTES)
            + (long) NEW_BUFFERS * BUFFER_BYTES;
    roaming = plan.roams() ? new RoamingBuffers(buffers, received, BUFFER_BYTES) : null;
    roamingNew =
        plan.roams()
            ? new RoamingBuffers(
                buffers - (long) NEW_BUFFERS * BUFFER_BYTES, NEW_BUFFERS, BUFFER_BYTES)
            : null;
    openers = Arrays.stream(own).filter(direction -> (direction & 1) == 0).toArray();
    remaining = directions.length == 0 ? 0 : ports.framesPerCore();
    trace = Trace.draw(directions, plan.zipf(), Trace.lengthFor(remaining), ports.seed() + core);
    if (!plan.shape().hasPlainFrames()) {
      Trace.groupByPort(trace);
    }
    generations = new short[plan.newFlowEvery() == 0 ? 0 : plan.flows()];
    untilNewFlow = plan.newFlowEvery();
    scripts =
        plan.scripts() == null
            ? null
            : new Scripts(
                plan.scripts(), plan.flows(), own, frame -> router.coreOf(frame, -1), memory);
    describedCount =
        scripts != null || generations.length > 0 || trace.length == 0 ? 0 : trace.length + BURST;
    described = memory.allocate((long) describedCount * writer.descriptionBytes());
    if (!plan.shape().bothWays()) {
      describeTrace();
    }
  }

  /** Replies can be described only once the NF has seen each flow open. */
  private void describeTrace() {
    for (int i = 0; i < describedCount; i++) {
      writer.describe(descriptionOf(i), trace[i % trace.length], 0, /* opens= */ false);
    }
    isDescribed = true;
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
    if (hasOpened && !isDescribed) {
      if (ports.replies().opening.get() > 0 && roaming != null) {
        return 0;
      }
      describeTrace();
    }
    int count =
        ports.isStopped()
            ? 0
            : (int)
                Math.min(Math.min(BURST, remaining), hasOpened ? BURST : openers.length - opened);
    if (pacer != null && hasOpened && count > 0) {
      count = Math.min(count, pacer.admit(ports.clockNanos()));
    }
    count = roaming == null || roaming.has(count) ? count : 0;
    remaining -= count;
    if (opened < openers.length || generations.length > 0 || scripts != null) {
      for (int i = 0; i < count; i++) {
        writeChanging(attach(frames[i], i));
      }
    } else {
      writeDescribed(frames, count);
      position += count;
    }
    if (count > 0 && --untilCheck < 0) {
      untilCheck = CHECK_EVERY_BURSTS;
      for (int i = 0; i < count && scripts == null; i++) {
        writer.clearPayload(frames[i]);
      }
    }
    return count;
  }

  private void writeDescribed(Frame[] frames, int count) {
    long description = descriptionOf(position & (trace.length - 1));
    for (int i = 0; i < count; i++) {
      Frame frame = attach(frames[i], i);
      writer.write(frame, frame.address, description);
      description += writer.descriptionBytes();
    }
  }

  private long descriptionOf(int place) {
    return described + (long) place * writer.descriptionBytes();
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
      open(frame, openers[opened++] >>> 1, 0);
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
      if (Arrays.binarySearch(openers, flow << 1) >= 0) {
        open(frame, flow, generations[flow]);
      } else {
        writer.write(frame, direction, generations[flow], /* opens= */ false);
      }
    }
  }

  /** The end of the buffer names the flow, for the core that will send the frame. */
  private void open(Frame frame, int flow, int generation) {
    writer.write(frame, flow << 1, generation, /* opens= */ true);
    if (plan.shape().bothWays()) {
      Memory.putInt(bufferEnd(frame), flow + 1);
      ports.replies().opening.incrementAndGet();
    }
  }

  private void noteOpened(Frame frame) {
    int flow = Memory.getInt(bufferEnd(frame)) - 1;
    if (flow >= 0) {
      Memory.putInt(bufferEnd(frame), 0);
      writer.sawOpened(flow, frame);
      ports.replies().opening.decrementAndGet();
    }
  }

  private boolean staysOnItsCores(Frame scratch, int flow) {
    return plan.cores() == 1
        || plan.shape().unsteered()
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
    RoamingBuffers ring = buffer >= 0 ? roaming : roamingNew;
    frame.handle = ring != null ? ring.take() : buffers + (long) buffer * BUFFER_BYTES;
    frame.address = frame.handle + Frame.MIN_HEADROOM;
    return frame;
  }

  @Override
  public void transmit(Frame[] frames, int from, int to) {
    if (pacer != null && to > from && frames[from].port >= 0) {
      pacer.sent(to - from, ports.clockNanos());
    }
    // Another core's frames may have stale payloads.
    if (untilCheck == CHECK_EVERY_BURSTS && (roaming == null || plan.shape().hasPlainFrames())) {
      for (int i = from; i < to; i++) {
        unsound += frames[i].outPorts > 0 && !OutputCheck.isSound(frames[i]) ? 1 : 0;
      }
    }
    for (int i = from;
        plan.shape().bothWays() && ports.replies().opening.get() > 0 && i < to;
        i++) {
      noteOpened(frames[i]);
    }
    for (int i = from; roaming != null && i < to; i++) {
      RoamingBuffers.giveBack(frames[i].handle);
    }
  }

  @Override
  public boolean allocate(Frame frame, @Nullable Frame cause) {
    if (roamingNew != null && !roamingNew.has(1)) {
      return false;
    }
    attach(frame, ~nextNewBuffer);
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

  boolean hasOpened() {
    return isSteady || openers.length == 0;
  }

  long unsound() {
    return unsound;
  }
}

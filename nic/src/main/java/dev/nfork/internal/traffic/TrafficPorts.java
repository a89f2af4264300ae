package dev.nfork.internal.traffic;

import dev.nfork.Traffic;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.rss.RssFields;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Ports that generate frames as fast as the workers take them, each on the core that owns it. */
public final class TrafficPorts implements Ports {
  private final OffHeap memory = new OffHeap();
  private final TrafficPlan plan;
  private final LongSupplier clock;
  private final long seed;
  private final long startNanos;
  private final boolean roams;
  private final Replies replies;
  private final List<int[]> directionsByCore;
  private final List<TrafficQueues> opened = new CopyOnWriteArrayList<>();
  private long framesPerCore;
  private @Nullable Pacing pacing;
  private volatile boolean stopped;

  /** How many cores have introduced their stations. The core of that number writes it. */
  private volatile int introduced;

  /** When the last of them did. */
  private volatile long steadyNanos;

  /**
   * Divides the flows among the cores.
   *
   * @param clock nanoseconds since 1970
   * @param framesPerCore where each core's traffic ends, unless it is stopped before
   */
  public TrafficPorts(TrafficPlan plan, LongSupplier clock, long framesPerCore, long seed) {
    this.plan = plan;
    this.clock = clock;
    this.framesPerCore = framesPerCore;
    this.seed = seed;
    replies = new Replies(plan.shape().bothWays() ? plan.flows() : 0);
    List<IntStream.Builder> builders =
        Stream.generate(IntStream::builder).limit(plan.cores()).toList();
    FrameWriter writer = FrameWriter.of(plan, replies, memory);
    TrafficPlan.Router router = plan.routers().apply(memory);
    Frame frame = new Frame();
    frame.address = memory.allocate(Frame.MIN_CAPACITY);
    int step = plan.hasReplies() ? 1 : 2;
    for (int direction = 0; direction < 2 * plan.flows(); direction += step) {
      if (plan.scripts() == null) {
        writer.write(frame, direction, 0, /* opens= */ false);
      } else {
        plan.scripts().apply(direction >>> 1).getFirst().copyTo(frame);
      }
      // Stations come in pairs, so that each core has some on both ports.
      int anyCore = (direction >>> 2) % plan.cores();
      boolean isAnywhere = plan.cores() == 1 || plan.shape().unsteered();
      builders.get(isAnywhere ? anyCore : router.coreOf(frame, anyCore)).add(direction);
    }
    directionsByCore = builders.stream().map(builder -> builder.build().toArray()).toList();
    startNanos = clock.getAsLong();
    steadyNanos = startNanos;
    // A station has many flows, which RSS spreads, unless the NF keeps them together.
    roams = plan.pattern() == Traffic.Pattern.STATIONS && router.coreOf(frame, -1) < 0;
    introduced = roams ? 0 : plan.cores();
  }

  @Override
  public Queues open(int core) {
    TrafficQueues queues =
        new TrafficQueues(this, plan, core, directionsByCore.get(core), directionsOf(core), memory);
    opened.add(queues);
    return queues;
  }

  @Override
  public boolean isReplay() {
    return false;
  }

  @Override
  public long startNanos() {
    return startNanos;
  }

  @Override
  public RssFields rss() {
    return plan.rss();
  }

  @Override
  public void stop() {
    stopped = true;
  }

  public Shape shape() {
    return plan.shape();
  }

  /** Gives the frames of cores that have no flow to the others. Call it before the queues open. */
  public void shareOutIdleFrames() {
    long busy =
        IntStream.range(0, plan.cores()).filter(core -> directionsOf(core).length > 0).count();
    framesPerCore = Math.ceilDiv(framesPerCore * plan.cores(), busy);
  }

  /** Makes the rate controllable. Call it before the queues open. */
  public Pacing pace() {
    pacing = new Pacing(plan.cores());
    return pacing;
  }

  Pacing.@Nullable Pacer newPacer() {
    return pacing == null ? null : pacing.new Pacer();
  }

  /** How much of the traffic is each core's, in some unit. */
  public List<Double> demand() {
    return IntStream.range(0, plan.cores())
        .mapToObj(this::directionsOf)
        .map(
            directions ->
                IntStream.of(directions)
                    .mapToDouble(direction -> Trace.weightOf(direction, plan.zipf()))
                    .sum())
        .toList();
  }

  /** How many of the outputs that were sampled are malformed. Read after the workers have ended. */
  public long unsoundOutputs() {
    return opened.stream().mapToLong(TrafficQueues::unsound).sum();
  }

  @Override
  public void close() {
    memory.close();
  }

  /** Whether at most half of the frames open a flow. */
  public boolean isMostlySteady() {
    return 2.0 * plan.flows() <= (double) framesPerCore * plan.cores();
  }

  /** Whether a core is past the frames that open its flows. Ask on that core's thread. */
  public boolean hasOpenedOn(int core) {
    return opened.stream().anyMatch(queues -> queues.core == core && queues.hasOpened());
  }

  /** Whether every frame has been generated. Only a simulation may ask. */
  public boolean hasEnded() {
    return opened.stream().allMatch(TrafficQueues::isFinished);
  }

  /** How long it took to introduce the stations, which is no part of the steady state. */
  public long introductionNanos() {
    return steadyNanos - startNanos;
  }

  private int[] directionsOf(int core) {
    return roams
        ? IntStream.range(0, plan.flows()).map(station -> station << 1).toArray()
        : directionsByCore.get(core);
  }

  /**
   * Whether a core may go on. Cores introduce their stations in turn, and send nothing else until
   * all have, so that no frame is for a station that has not been seen.
   */
  boolean mayGenerate(int core, boolean hasOpened) {
    int turn = introduced;
    if (turn == core && hasOpened) {
      steadyNanos = clockNanos();
      introduced = turn + 1;
    }
    return turn == plan.cores() || (turn == core && !hasOpened);
  }

  Replies replies() {
    return replies;
  }

  boolean isStopped() {
    return stopped;
  }

  long clockNanos() {
    return clock.getAsLong();
  }

  long framesPerCore() {
    return framesPerCore;
  }

  long seed() {
    return seed;
  }
}

package dev.nfork.internal.worker;

import dev.nfork.internal.chain.Lane;
import dev.nfork.internal.chain.Relay;
import dev.nfork.internal.effects.MessageSink;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.program.Place;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.text.UsageException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The NFs of a run in a row, with the workers that each has on each core. */
public final class Line {
  final RunPlan plan;
  final Ports ports;
  final List<Wiring> stages;

  /** Whether another process has taken the run over. */
  volatile boolean isRetired;

  private final OffHeap memory;
  private final boolean isChain;
  private final @Nullable AtomicInteger inFlight;
  private final AtomicReferenceArray<Lane> lanes;

  /** By core, and then by stage. */
  private final AtomicReferenceArray<Worker<?>> workers;

  public Line(RunPlan plan, Ports ports, MessageSink sink, OffHeap memory) {
    this.plan = plan;
    this.ports = ports;
    this.memory = memory;
    isChain = !plan.program().declaration().stages().isEmpty();
    inFlight = isChain && plan.cores() > 1 ? new AtomicInteger() : null;
    stages =
        plan.stages().stream()
            .map(stage -> new Wiring(stage, ports, sink, memory, inFlight))
            .toList();
    lanes = new AtomicReferenceArray<>(plan.cores());
    workers = new AtomicReferenceArray<>(plan.cores() * stages.size());
  }

  /** Makes a core's workers. Call it on the thread that will run them. A lone NF's is its lane. */
  public Lane open(int core) {
    Queues queues = ports.open(core);
    List<Place> places = stages.stream().map(stage -> stage.plan.place()).toList();
    lanes.set(
        core,
        isChain
            ? new Relay(
                queues,
                ports.isReplay(),
                stages.stream().allMatch(stage -> stage.reassembly == null),
                places,
                inFlight,
                memory,
                (place, cable) -> open(core, place, cable))
            : open(core, 0, queues));
    return lanes.get(core);
  }

  private Worker<?> open(int core, Place place, Queues cable) {
    try {
      return open(core, place.index(), cable);
    } catch (UsageException e) {
      throw new UsageException(place.says(String.valueOf(e.getMessage())), e);
    }
  }

  private Worker<?> open(int core, int stage, Queues queues) {
    Worker<?> worker = Worker.create(stages.get(stage), core, queues);
    workers.set(core * stages.size() + stage, worker);
    return worker;
  }

  /** Makes all, for a caller that runs them by hand, and returns their crew. */
  public Crew openAll() {
    IntStream.range(0, plan.cores()).forEach(this::open);
    return new Crew(this);
  }

  public Lane lane(int core) {
    return lanes.get(core);
  }

  /** One core's, by stage. */
  public List<Worker<?>> workersOn(int core) {
    return IntStream.range(0, stages.size())
        .<Worker<?>>mapToObj(stage -> workers.get(core * stages.size() + stage))
        .toList();
  }

  /** One stage's, by core. */
  List<Worker<?>> workersOf(int stage) {
    return IntStream.range(0, plan.cores())
        .<Worker<?>>mapToObj(core -> workers.get(core * stages.size() + stage))
        .toList();
  }

  /** The counts so far. While the workers run they are recent, but need not add up. */
  public Summary summary(double seconds) {
    List<Summary> each =
        IntStream.range(0, stages.size())
            .mapToObj(stage -> Tally.of(stages.get(stage), workersOf(stage), seconds))
            .toList();
    return isChain ? Tally.ofChain(this, each) : each.getFirst();
  }
}

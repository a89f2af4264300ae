package dev.nfork.internal.sim;

import dev.nfork.internal.chain.Lane;
import dev.nfork.internal.effects.MessageSink;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.observe.CoreThread;
import dev.nfork.internal.observe.Here;
import dev.nfork.internal.observe.Observed;
import dev.nfork.internal.observe.Steps;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.tx.RecordArray;
import dev.nfork.internal.worker.Crew;
import dev.nfork.internal.worker.Line;
import dev.nfork.internal.worker.Run;
import dev.nfork.internal.worker.RunPlan;
import dev.nfork.internal.worker.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** One run of an NF on virtual cores. Only one can run at a time in a class loader. */
public final class Simulator implements Steps.Scheduler, AutoCloseable {
  public static final int MAX_CORES = 128;

  /** 2030-01-01. */
  private static final long START_NANOS = 1_893_456_000_000_000_000L;

  private static final int STALL_ONE_IN = 48;
  private static final int STRANGER_ONE_IN = 400;
  private static final int TOLD_ONE_IN = 4;

  private final OffHeap memory = new OffHeap();
  private final Schedule schedule;
  private final SplittableRandom random;
  private final Costs costs = new Costs();
  private final List<VirtualCore> cores = new ArrayList<>();
  private final List<Lane> lanes = new ArrayList<>();
  private final PriorityQueue<VirtualCore> waiting = new PriorityQueue<>();
  private SharedRanges shared = new SharedRanges(List.of());
  private VirtualCore running = new VirtualCore(0, new Here());
  private int stillReceiving;
  private long strangerCommits;
  private long servedNanos;

  /** Whether the running core has kept the thread although others were behind it. */
  private boolean ranAhead;

  public Simulator(Schedule schedule) {
    if (!Observed.SIMULATED) {
      throw new IllegalStateException("the simulator must be loaded by its own ObservedLoader");
    }
    this.schedule = schedule;
    random = new SplittableRandom(schedule.seed());
  }

  /** The running core's time, in nanoseconds since 1970. */
  public long clockNanos() {
    return START_NANOS + running.nanos;
  }

  /**
   * Runs until the ports finish. The summary's seconds are simulated, and end with the last packet.
   */
  public Summary run(RunPlan plan, Ports ports, MessageSink sink) throws InterruptedException {
    return run(plan, ports, sink, Bystander.NONE);
  }

  /** The same, with one more core that handles no packets. */
  public Summary run(RunPlan plan, Ports ports, MessageSink sink, Bystander bystander)
      throws InterruptedException {
    FutureTask<Summary> task = new FutureTask<>(() -> simulate(plan, ports, sink, bystander));
    new CoreThread("nfork-simulator", task).start();
    try {
      return task.get();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    }
  }

  private Summary simulate(RunPlan plan, Ports ports, MessageSink sink, Bystander bystander) {
    ((CoreThread) Thread.currentThread()).progress = this::progress;
    Line line = new Line(plan.observedBy(core -> cores.get(core.index())), ports, sink, memory);
    for (int index = 0; index < plan.cores(); index++) {
      cores.add(new VirtualCore(index, new Here()));
      enter(cores.getLast());
      lanes.add(line.open(index));
    }
    shared =
        new SharedRanges(
            line.workersOn(0).stream()
                .flatMap(worker -> worker.transaction().recordSets().stream())
                .toList());
    enter(cores.getFirst());
    Crew crew = new Crew(line);
    crew.init();
    stillReceiving = plan.cores();
    List<Runnable> jobs = jobsOf(lane -> serve(lane, line.workersOn(running.index)));
    if (!bystander.equals(Bystander.NONE)) {
      cores.add(new VirtualCore(cores.size(), new Here()));
      jobs.add(() -> bystander.work(crew, this::rest));
    }
    interleave(jobs);
    for (int round = 0; round < Run.EXPIRY_ROUNDS; round++) {
      interleave(jobsOf(this::settle));
      interleave(jobsOf(Lane::expireAll));
    }
    interleave(jobsOf(this::settle));
    enter(cores.getFirst());
    lanes.getFirst().exit();
    interleave(jobsOf(this::settle));
    lanes.forEach(Lane::dropFragments);
    return line.summary((double) servedNanos / 1e9);
  }

  private void settle(Lane lane) {
    while (!lane.isSettled()) {
      spend(lane.takeHandedOver() > 0 ? 0 : Costs.IDLE);
    }
  }

  /** For another thread, which needs no exact value. */
  private long progress() {
    VirtualCore core = running;
    return core.calls * MAX_CORES + core.index;
  }

  private void enter(VirtualCore core) {
    running = core;
    ((CoreThread) Thread.currentThread()).here = core.here;
  }

  private List<Runnable> jobsOf(Consumer<Lane> job) {
    return lanes.stream()
        .<Runnable>map(lane -> () -> job.accept(lane))
        .collect(Collectors.toCollection(ArrayList::new));
  }

  private boolean rest() {
    running.forgetTransaction();
    spend(random.nextInt(1 << random.nextInt(8, 15)));
    return stillReceiving > 0;
  }

  /** Takes a job for each of the first cores. */
  private void interleave(List<Runnable> work) {
    List<Coroutine> jobs = work.stream().map(Coroutine::new).toList();
    waiting.addAll(cores.subList(0, jobs.size()));
    Steps.setScheduler(this);
    try {
      while (!waiting.isEmpty()) {
        enter(waiting.remove());
        boolean goesOn = jobs.get(running.index).resume();
        if (ranAhead) {
          chargeSpinners();
        }
        if (goesOn) {
          waiting.add(running);
        }
      }
    } finally {
      Steps.setScheduler(null);
    }
  }

  /** They would have been waiting for as long as the core that ran ahead took. */
  private void chargeSpinners() {
    ranAhead = false;
    for (VirtualCore core : cores) {
      if (core.spinning && waiting.remove(core)) {
        core.nanos = Math.max(core.nanos, running.nanos);
        waiting.add(core);
      }
    }
  }

  private void serve(Lane lane, List<Worker<?>> workers) {
    while (!lane.hasFinishedReceiving()) {
      step(lane, workers);
    }
    stillReceiving--;
    while (stillReceiving > 0 || !lane.isInboxEmpty()) {
      step(lane, workers);
    }
  }

  private void step(Lane lane, List<Worker<?>> workers) {
    // A real worker is told of new settings soon, but not at once.
    for (Worker<?> worker : workers) {
      if (worker.transaction().settings.areStale() && random.nextInt(TOLD_ONE_IN) == 0) {
        worker.transaction().settings.catchUp();
      }
    }
    boolean worked = lane.step() > 0;
    servedNanos = worked ? Math.max(servedNanos, running.nanos) : servedNanos;
    spend(worked ? 0 : Costs.IDLE);
  }

  @Override
  public void access(long address, boolean writes) {
    long record = address == Steps.TURN ? Steps.TURN : shared.recordAt(address);
    if (record == 0 && address != Steps.TURN) {
      return;
    }
    int cost = costs.ofAccess(running.index, address, writes);
    if (schedule.erratic()) {
      cost =
          random.nextInt(STALL_ONE_IN) == 0
              ? random.nextInt(1 << random.nextInt(4, 14))
              : random.nextInt(2 * cost);
    }
    running.nanos += cost;
    if (isAhead()) {
      if (running.isOverdue()) {
        ranAhead = true;
      } else {
        Coroutine.suspend();
      }
    }
    if (record != 0 && (schedule.erratic() || schedule.conflictAtAccess() > 0)) {
      boolean due = ++running.accesses == schedule.conflictAtAccess();
      if (due || (schedule.erratic() && random.nextInt(STRANGER_ONE_IN) == 0)) {
        strangerCommits++;
        running.touched.forEachLong(each -> RecordArray.rewriteAsStranger(each, strangerCommits));
      }
      running.touched.add(record);
    }
  }

  @Override
  public void spin() {
    running.spinning = true;
    // With many cores in line for the turn, short spins would be most of the simulator's work.
    spend(
        schedule.erratic()
            ? random.nextInt(Costs.SPIN, Costs.SPIN * (2 + cores.size()))
            : Costs.SPIN);
    running.spinning = false;
  }

  private void spend(int nanos) {
    running.nanos += nanos;
    if (isAhead()) {
      Coroutine.suspend();
    }
  }

  private boolean isAhead() {
    VirtualCore next = waiting.peek();
    return next != null && next.compareTo(running) < 0;
  }

  @Override
  public void close() {
    memory.close();
  }
}

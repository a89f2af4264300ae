package dev.nfork.internal.worker;

import com.sun.management.ThreadMXBean;
import dev.nfork.internal.chain.Lane;
import dev.nfork.internal.effects.MessageSink;
import dev.nfork.internal.host.Pinning;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.observe.CoreThread;
import dev.nfork.internal.port.PortStatus;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.tx.Transaction;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Phaser;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.agrona.LangUtil;
import org.agrona.concurrent.BackoffIdleStrategy;
import org.agrona.concurrent.BusySpinIdleStrategy;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/** An NF running on real threads, one per core. If one of them fails, all end. */
public final class Run implements AutoCloseable {
  public static final int EXPIRY_ROUNDS = 2;

  private static final long MAX_LIVE_PARK_NANOS = 1_000_000;
  private static final long MAX_REPLAY_PARK_NANOS = 20_000;

  private final OffHeap memory;
  private final Line line;
  private final Ports ports;
  private final boolean spins;
  private final @Nullable Pinning pinning;
  private final List<Thread> threads = new CopyOnWriteArrayList<>();
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private final AtomicInteger stillReceiving;
  private final Phaser phases;
  private final CountDownLatch ready = new CountDownLatch(1);
  private final CountDownLatch ended;

  private final Mailboxes mailboxes;

  /** Core 0 makes it, before the run is ready. */
  private volatile @Nullable Crew crew;

  private volatile boolean keepsSets;

  /** Whether another thread may still be using the state, which then must not be freed. */
  private volatile boolean isStillInUse;

  // Written by core 0, and read after it has ended.
  private long startedNanos;
  private long endedNanos;

  private Run(RunPlan plan, Ports ports, MessageSink sink, boolean spins) {
    this.spins = spins;
    this.ports = ports;
    memory = ports.isReplay() ? new OffHeap() : OffHeap.onHugePages();
    line = new Line(plan, ports, sink, memory);
    stillReceiving = new AtomicInteger(plan.cores());
    mailboxes = new Mailboxes(plan.cores(), threads);
    phases = new Phaser(plan.cores());
    ended = new CountDownLatch(plan.cores());
    // A replay is a batch job, which should not compete for particular CPUs.
    pinning =
        ports.isReplay()
            ? null
            : new Pinning(
                plan.cores(),
                ports.status().stream().map(PortStatus::numaNode).collect(Collectors.toSet()));
  }

  /** Returns once the init handler has run, or throws what kept it from running. */
  public static Run start(RunPlan plan, Ports ports, MessageSink sink) throws InterruptedException {
    return start(plan, ports, sink, /* spins= */ false);
  }

  /** The same. A worker that spins never sleeps when it is idle. */
  public static Run start(RunPlan plan, Ports ports, MessageSink sink, boolean spins)
      throws InterruptedException {
    Run run = new Run(plan, ports, sink, spins);
    for (int i = 0; i < plan.cores(); i++) {
      int core = i;
      run.threads.add(new CoreThread("nfork-core-" + core, () -> run.work(core)));
      run.threads.getLast().start();
    }
    run.ready.await();
    if (run.failure.get() != null) {
      run.close();
      run.rethrowFailure();
    }
    return run;
  }

  private void work(int core) {
    try {
      if (pinning != null) {
        pinning.pin(core);
      }
      live(core, line.open(core));
    } catch (Throwable e) {
      failure.compareAndSet(null, e);
      phases.forceTermination();
      ports.stop();
      ready.countDown();
    } finally {
      ended.countDown();
    }
  }

  private void live(int core, Lane lane) {
    List<Worker<?>> workers = line.workersOn(core);
    ((CoreThread) Thread.currentThread()).progress =
        () -> workers.stream().mapToLong(Run::progressOf).reduce(0, (sum, next) -> 31 * sum + next);
    if (awaitOthers() && core == 0) {
      Crew all = new Crew(line, mailboxes);
      crew = all;
      all.init();
      all.letGo();
      startedNanos = System.nanoTime();
      ready.countDown();
    }
    if (awaitOthers()) {
      serve(lane, mailboxes.of(core));
    }
    if (settle(lane) && core == 0) {
      crew().end();
      keepsSets = line.isRetired || line.plan.continuity().keep(crew());
    }
    // In a chain, what one stage sends as its sets expire can open sets in another.
    for (int round = 0; round < EXPIRY_ROUNDS && settle(lane) && !keepsSets; round++) {
      lane.expireAll();
    }
    if (settle(lane) && core == 0) {
      lane.exit();
    }
    var _ = settle(lane);
    lane.dropFragments();
    if (core == 0) {
      endedNanos = System.nanoTime();
    }
  }

  /** Waits for the other cores, and for all that is on its way between them. False as below. */
  private boolean settle(Lane lane) {
    if (awaitOthers()) {
      while (!line.isRetired && !lane.isSettled() && failure.get() == null) {
        if (lane.takeHandedOver() == 0) {
          LockSupport.parkNanos(MAX_REPLAY_PARK_NANOS);
        }
      }
    }
    return awaitOthers();
  }

  /**
   * Made of what a worker writes anyway, so that packets pay nothing for it. The reads race, but a
   * thread that has stopped for its stack has made its writes visible.
   */
  private static long progressOf(Worker<?> worker) {
    Transaction transaction = worker.transaction();
    return Arrays.hashCode(
        new long[] {
          worker.counts.handled.get(),
          worker.counts.transactions,
          worker.counts.aborts,
          worker.sets.size(),
          transaction.position(),
          transaction.nowNanos()
        });
  }

  /** Returns false if another core has failed. */
  private boolean awaitOthers() {
    return phases.arriveAndAwaitAdvance() >= 0;
  }

  private void serve(Lane lane, Queue<Runnable> mailbox) {
    IdleStrategy idle =
        spins
            ? BusySpinIdleStrategy.INSTANCE
            : new BackoffIdleStrategy(
                200, 20, 1_000, ports.isReplay() ? MAX_REPLAY_PARK_NANOS : MAX_LIVE_PARK_NANOS);
    while (!lane.hasFinishedReceiving() && failure.get() == null) {
      idle.idle(step(lane, mailbox));
    }
    stillReceiving.decrementAndGet();
    // A core that still receives may hand something over.
    while ((stillReceiving.get() > 0 || !lane.isInboxEmpty()) && failure.get() == null) {
      idle.idle(step(lane, mailbox));
    }
  }

  private int step(Lane lane, Queue<Runnable> mailbox) {
    Runnable errand = mailbox.poll();
    if (errand == null) {
      return line.isRetired ? 0 : lane.step();
    }
    errand.run();
    return 1 + (line.isRetired ? 0 : lane.step());
  }

  /** For other threads, once the run has started. */
  public Crew crew() {
    return Objects.requireNonNull(crew);
  }

  /** Keeps the calling thread off the workers' CPUs, if there are others. */
  public void keepOffWorkers() {
    if (pinning != null) {
      pinning.avoid();
    }
  }

  /** The CPUs to which the workers are pinned. */
  public List<Integer> cpus() {
    return pinning == null ? List.of() : pinning.cpus();
  }

  /** Says that a thread which uses the state has not ended, so {@link #close} must not free it. */
  public void leaveMemory() {
    isStillInUse = true;
  }

  /**
   * What to tell the user, if workers share CPUs with another instance than one that they replace.
   */
  public Optional<String> cpuWarning(long predecessor) {
    return pinning == null ? Optional.empty() : pinning.warning(predecessor);
  }

  /** The counts so far. Any thread may ask; they are recent, but need not add up. */
  public Summary snapshot() {
    return line.summary((System.nanoTime() - startedNanos) / 1e9);
  }

  /** How full each table is, likewise. */
  public List<Summary.Table> tables() {
    return crew().fill();
  }

  /** The packets handled so far. Any thread may ask. */
  public long handled() {
    long sum = 0;
    for (int core = 0; core < line.plan.cores(); core++) {
      sum += line.lane(core).handled();
    }
    return sum;
  }

  /** The bytes that the workers have allocated on the heap so far. They must be running. */
  public long allocatedBytes() {
    ThreadMXBean bean = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    return threads.stream()
        .mapToLong(thread -> bean.getThreadAllocatedBytes(thread.threadId()))
        .sum();
  }

  /** The workers' CPU time so far. They must be running. */
  public long cpuNanos() {
    return threads.stream()
        .mapToLong(
            thread -> ManagementFactory.getThreadMXBean().getThreadCpuTime(thread.threadId()))
        .sum();
  }

  /** The bytes that all threads have allocated on the heap so far, ended ones too. */
  public static long allocatedBytesOfProcess() {
    return ((ThreadMXBean) ManagementFactory.getThreadMXBean()).getTotalThreadAllocatedBytes();
  }

  /** Waits at most this long, and says whether the run has ended. */
  public boolean awaitEnd(Duration most) throws InterruptedException {
    return ended.await(most.toNanos(), TimeUnit.NANOSECONDS);
  }

  /** Waits for the end, and throws what a worker failed with. */
  public Summary finish() throws InterruptedException {
    ended.await();
    rethrowFailure();
    return line.summary((endedNanos - startedNanos) / 1e9);
  }

  private void rethrowFailure() {
    Throwable first = failure.get();
    if (first != null) {
      LangUtil.rethrowUnchecked(first);
    }
  }

  /** Ends the run if it has not ended, and frees its state. The ports stay open. */
  @Override
  public void close() {
    ports.stop();
    try (pinning) {
      ended.await();
      if (!isStillInUse) {
        memory.close();
      }
    } catch (InterruptedException e) {
      // The workers may still be using the memory, so it stays.
      Thread.currentThread().interrupt();
    }
  }
}

package dev.nfork.internal.worker;

import dev.nfork.internal.effects.MessageSink;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.port.WallClock;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.SharedState;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.sets.SetRows;
import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.tables.Errands;
import dev.nfork.internal.tables.Table;
import dev.nfork.internal.tables.TableShape;
import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The workers of a run, as other threads may use them: to change settings, and to look at, save and
 * restore state. A worker's part in all that is one look at its mailbox per step.
 */
public final class Crew implements Errands {
  /** How long a worker, or the {@link Desk}, may be busy with something else. */
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  /** Workers that have stopped wait for the others, so this is short. */
  private static final Duration PAUSE_PATIENCE = Duration.ofSeconds(1);

  /** Brings an errand to a core. */
  interface Post {
    void send(int core, Runnable errand);
  }

  private final Wiring wiring;
  private final List<Worker<?>> workers;
  private final Post post;
  private final ReentrantLock deskLock = new ReentrantLock();
  private final @Nullable SetRows sets;
  private volatile @Nullable Desk desk;

  /** The one thread that may touch every worker directly, as none of them is running; or null. */
  private volatile @Nullable Thread inCharge = Thread.currentThread();

  private volatile boolean hasEnded;

  /** For workers that the calling thread runs by hand. */
  public Crew(Wiring wiring, List<Worker<?>> workers) {
    this(wiring, workers, (_, errand) -> errand.run());
  }

  Crew(Wiring wiring, List<Worker<?>> workers, Post post) {
    this.wiring = wiring;
    this.workers = List.copyOf(workers);
    this.post = post;
    sets =
        wiring.rules.isEmpty()
            ? null
            : new SetRows(
                workers.stream().map(Crew::partOf).toList(), wiring.shared, wiring.steering);
  }

  private static SetRows.Part partOf(Worker<?> worker) {
    return new SetRows.Part(
        worker.sets,
        worker.transaction()::nowNanos,
        entry -> worker.timers.expire(Task.SET_END, entry));
  }

  public RunPlan plan() {
    return wiring.plan;
  }

  public Ports ports() {
    return wiring.ports;
  }

  public MessageSink sink() {
    return wiring.sink;
  }

  public SharedState shared() {
    return wiring.shared;
  }

  public Worker<?> worker(int core) {
    return workers.get(core);
  }

  /** A recent time, of the core that is furthest on. */
  public long nowNanos() {
    return workers.stream()
        .mapToLong(worker -> worker.transaction().nowNanos())
        .max()
        .orElseThrow();
  }

  /** Starts every core's clock from a restored state's, and returns how far that is ahead. */
  public Duration resumeAt(long savedNanos) {
    long start = wiring.ports.startNanos();
    long present = wiring.ports.isReplay() ? start : Math.max(start, new WallClock().getAsLong());
    workers.forEach(worker -> worker.resumeAt(savedNanos, present));
    return Duration.ofNanos(savedNanos - present);
  }

  /** It is made when it is first needed. */
  public synchronized Desk desk() {
    Desk made = desk;
    if (made == null) {
      made = new Desk(wiring, this);
      desk = made;
      wiring.desk = made;
    }
    return made;
  }

  /** The packet sets, and each structure but a {@code SharedRef}. */
  public List<Table> tables() {
    return withSets(desk().core());
  }

  /** How full each table is whose entries come and go. Any thread may ask. */
  public List<Summary.Table> fill() {
    return withSets(workers.getFirst().core).stream()
        .filter(table -> table.shape().kind().expires())
        .map(
            table ->
                new Summary.Table(table.shape().name(), table.used(), table.shape().capacity()))
        .toList();
  }

  private List<Table> withSets(Core core) {
    return Stream.concat(Stream.ofNullable(sets), core.tables().stream()).toList();
  }

  /**
   * Changes the settings to what a function makes of those in force. Once this returns, no core
   * uses the old ones, and every entry that had an old default timeout has the new.
   *
   * @return the names of those that differ
   * @throws UsageException if the change is refused
   */
  public List<String> change(UnaryOperator<Settings> change) {
    List<String> changed = new ArrayList<>();
    atDesk(
        () -> {
          Settings running = wiring.shared.settings();
          Settings next = change.apply(running).replacing(running);
          List<Table> tables = tables();
          List<TableShape> before = tables.stream().map(Table::shape).toList();
          desk().change(next, nowNanos());
          changed.addAll(next.differencesFrom(running));
          try {
            for (int core = 0; core < workers.size(); core++) {
              on(core, workers.get(core).transaction().settings::catchUp);
            }
            desk().post();
            for (int i = 0; i < tables.size(); i++) {
              if (tables.get(i).shape().timeoutNanos() != before.get(i).timeoutNanos()) {
                tables.get(i).retime(this, before.get(i).timeoutNanos());
              }
            }
          } catch (UsageException e) {
            throw new UncheckedIOException(
                "the settings have changed, but " + e.getMessage(), new IOException(e));
          }
        });
    return changed;
  }

  /**
   * Only the transaction of a {@link #change}. Each worker finds out by itself, as late as it can.
   */
  public void commit(Supplier<Settings> next) {
    atDesk(() -> desk().change(next.get(), nowNanos()));
  }

  @Override
  public boolean tryTransact(Runnable body) {
    AtomicBoolean committed = new AtomicBoolean();
    atDesk(
        () -> {
          committed.set(desk().transact(body, nowNanos()));
          desk().post();
        });
    return committed.get();
  }

  /** Runs a job while no other thread changes settings or uses the desk. */
  private void atDesk(Runnable job) {
    try {
      if (!deskLock.tryLock(PATIENCE.toNanos(), TimeUnit.NANOSECONDS)) {
        throw new UsageException("the NF is still busy with an earlier command; try again later");
      }
    } catch (InterruptedException e) {
      throw interrupted(e);
    }
    try {
      job.run();
    } finally {
      deskLock.unlock();
    }
  }

  @Override
  public void on(int core, Runnable errand) {
    if (Thread.currentThread().equals(inCharge)) {
      errand.run();
      return;
    }
    requireRunning();
    // Whoever comes first takes it: the worker to run it, or this thread to give up on it.
    AtomicBoolean taken = new AtomicBoolean();
    CountDownLatch done = new CountDownLatch(1);
    post.send(
        core,
        () -> {
          if (taken.compareAndSet(false, true)) {
            try {
              errand.run();
            } finally {
              done.countDown();
            }
          }
        });
    try {
      long start = System.nanoTime();
      while (!done.await(50, TimeUnit.MILLISECONDS)) {
        if ((hasEnded || System.nanoTime() - start > PATIENCE.toNanos())
            && taken.compareAndSet(false, true)) {
          requireRunning();
          throw new UsageException("core " + core + " does not answer; a handler may be stuck");
        }
      }
    } catch (InterruptedException e) {
      throw new IllegalStateException("nothing interrupts a thread that waits for an errand", e);
    }
  }

  /** Runs a job while nothing can change the NF's state. Packets wait in the ports' queues. */
  public void whilePaused(Runnable job) {
    atDesk(Thread.currentThread().equals(inCharge) ? job : () -> pauseFor(job));
  }

  private void pauseFor(Runnable job) {
    requireRunning();
    try (Pause pause = new Pause(workers.size())) {
      for (int core = 0; core < workers.size(); core++) {
        Worker<?> worker = workers.get(core);
        post.send(core, () -> pause.hold(worker));
      }
      if (!pause.awaitAll(PAUSE_PATIENCE)) {
        requireRunning();
        throw new UsageException("a core does not answer; a handler may be stuck");
      }
      inCharge = Thread.currentThread();
      try {
        job.run();
      } finally {
        inCharge = null;
      }
    } catch (InterruptedException e) {
      throw interrupted(e);
    }
  }

  /**
   * For a {@linkplain #whilePaused paused} run, once another process has the state: no worker takes
   * another step.
   */
  public void retire() {
    wiring.isRetired = true;
    hasEnded = true;
    wiring.ports.giveUp();
  }

  /** Says that the workers are about to run by themselves. */
  void letGo() {
    inCharge = null;
  }

  /** Says that they have stopped for good, which leaves the calling thread in charge. */
  void end() {
    hasEnded = true;
    inCharge = Thread.currentThread();
  }

  void requireRunning() {
    if (hasEnded) {
      throw new UsageException("the NF is stopping");
    }
  }

  private static UsageException interrupted(InterruptedException e) {
    Thread.currentThread().interrupt();
    return new UsageException("the NF is stopping", e);
  }
}

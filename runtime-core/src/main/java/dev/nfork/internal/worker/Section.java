package dev.nfork.internal.worker;

import dev.nfork.internal.effects.MessageSink;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.port.WallClock;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.Place;
import dev.nfork.internal.program.SharedState;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.sets.SetRows;
import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.tables.Errands;
import dev.nfork.internal.tables.Table;
import dev.nfork.internal.tables.TableShape;
import dev.nfork.internal.tx.Transaction;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One NF of a run, as a thread that is no worker may use it: its part of the {@link Crew}. */
public final class Section implements Errands {
  private final Crew crew;
  private final Wiring wiring;
  private final List<Worker<?>> workers;
  private final @Nullable SetRows sets;

  Section(Crew crew, Wiring wiring, List<Worker<?>> workers) {
    this.crew = crew;
    this.wiring = wiring;
    this.workers = workers;
    sets =
        wiring.rules.isEmpty()
            ? null
            : new SetRows(
                workers.stream().map(Section::partOf).toList(), wiring.shared, wiring.steering);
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

  public Place place() {
    return wiring.plan.place();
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

  /** By core. */
  public List<Worker<?>> workers() {
    return workers;
  }

  /** A recent time, of the core that is furthest on. */
  public long nowNanos() {
    return workers.stream()
        .mapToLong(worker -> worker.transaction().nowNanos())
        .max()
        .orElseThrow();
  }

  /**
   * Starts every core's clock from a restored state's, so that time never steps back, and returns
   * how far that is ahead.
   *
   * @param lagNanos how far the NF's clock was behind the machine's
   */
  public Duration resumeAt(long savedNanos, long lagNanos) {
    long start = wiring.ports.startNanos();
    if (wiring.ports.isReplay()) {
      // A replay passes through the gap, and fires each timer in it at its own time.
      setClock(savedNanos, Math.max(0, savedNanos - start));
      return Duration.ofNanos(savedNanos - start);
    }
    long present = Math.max(start, new WallClock().getAsLong());
    long now = Math.max(savedNanos, present - lagNanos);
    setClock(now, now - present);
    setTimersRunning(true);
    return Duration.ofNanos(now - present);
  }

  /** How far the ports' clock is behind the NF's. */
  public long behindNanos() {
    return workers.getFirst().behindNanos;
  }

  /** Sets the NF's clock, while no worker runs. */
  public void setClock(long nowNanos, long behindNanos) {
    workers.forEach(worker -> worker.resumeAt(nowNanos, behindNanos));
  }

  /** Starts or stops all expiry and periodic handlers on live ports, likewise. */
  public void setTimersRunning(boolean areRunning) {
    workers.stream()
        .map(worker -> worker.timers)
        .forEach(areRunning ? Timers::resume : Timers::suspend);
  }

  /** Each core's, and last the desk's. */
  public List<Core> writers() {
    return Stream.concat(workers.stream().map(worker -> worker.core), Stream.of(desk().core()))
        .toList();
  }

  /** It is made when it is first needed. */
  public synchronized Desk desk() {
    Desk made = wiring.desk;
    if (made == null) {
      made = new Desk(wiring, crew, workers.getFirst());
      wiring.desk = made;
    }
    return made;
  }

  /** The packet sets, and each structure but a {@code SharedRef}. */
  public List<Table> tables() {
    return withSets(desk().core());
  }

  /** How full each table is whose entries come and go. Any thread may ask. */
  Stream<Summary.Table> fill() {
    return withSets(workers.getFirst().core).stream()
        .filter(table -> table.shape().kind().expires())
        .map(
            table ->
                new Summary.Table(
                    place().prefix() + table.shape().name(),
                    table.used(),
                    table.shape().capacity()));
  }

  private List<Table> withSets(Core core) {
    return Stream.<Table>concat(Stream.ofNullable(sets), core.tables().stream()).toList();
  }

  /** Runs the reload handler at launch. */
  void reloadFirst() {
    Worker<?> first = workers.getFirst();
    if (wiring.declaration.hasReloadHandler()) {
      first.station.reload(() -> {}, () -> {});
    }
    first.attempts.observer.settled(Task.INIT, 0, Attempts.NO_STATE);
  }

  /**
   * Call it before a change. What it returns comes after: that brings each core up to date, and
   * gives every entry that had an old default timeout the new.
   */
  Runnable followUp() {
    List<Table> tables = tables();
    List<TableShape> before = tables.stream().map(Table::shape).toList();
    return () -> {
      for (int core = 0; core < workers.size(); core++) {
        on(core, workers.get(core).transaction().settings::catchUp);
      }
      desk().post();
      for (int i = 0; i < tables.size(); i++) {
        if (tables.get(i).shape().timeoutNanos() != before.get(i).timeoutNanos()) {
          tables.get(i).retime(this, before.get(i).timeoutNanos());
        }
      }
    };
  }

  /** Only the transaction of a change. Each worker finds out by itself, as late as it can. */
  public void commit(Supplier<Settings> next) {
    crew.atDesk(() -> desk().change(next.get(), nowNanos(), () -> {}));
  }

  @Override
  public boolean tryTransact(Runnable body) {
    AtomicBoolean committed = new AtomicBoolean();
    crew.atDesk(
        () -> {
          committed.set(desk().transact(body, nowNanos()));
          desk().post();
        });
    return committed.get();
  }

  @Override
  public void on(int core, Runnable errand) {
    Transaction transaction = workers.get(core).transaction();
    crew.on(
        core,
        () -> {
          // It may follow from what the desk did in a later epoch.
          transaction.enterEpoch();
          errand.run();
        });
  }
}

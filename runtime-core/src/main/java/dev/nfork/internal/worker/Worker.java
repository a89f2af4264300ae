package dev.nfork.internal.worker;

import dev.nfork.internal.chain.Stop;
import dev.nfork.internal.effects.Effects;
import dev.nfork.internal.effects.Message;
import dev.nfork.internal.effects.NewPackets;
import dev.nfork.internal.jit.Stage;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.observe.Observed;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.packet.Parsing;
import dev.nfork.internal.port.Arrival;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.Handlers;
import dev.nfork.internal.program.Prefetcher;
import dev.nfork.internal.reassembly.Reassembly;
import dev.nfork.internal.sets.Classifier;
import dev.nfork.internal.sets.PacketSets;
import dev.nfork.internal.sets.Visit;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.tx.Transaction;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One NF on one core, on any kind of port. */
public final class Worker<S> implements Stop {
  /** Enough expiry per step to keep up with a burst of new sets. */
  private static final int TIMER_BUDGET = 2 * Queues.BURST;

  final Station<S> station;
  final Counts counts;
  final Effects effects;
  final NewPackets newPackets;

  final Queues queues;
  final Core core;
  final Handlers<S> handlers;
  final Attempts attempts;
  final PacketSets<S> sets;
  final Classifier classifier;
  final Burst<S> burst;
  final Timers<S> timers;
  final PacketRunner<S> runner;

  private final boolean isReplay;
  private final boolean isAlone;
  private final boolean hasSets;
  private final HandlerContext<S> context;
  private final Inbox.Reader inbox;

  /** Fragments that have yet to be followed. */
  private final Inbox.@Nullable Reader gathered;

  private final HandOver<S> handOver;
  final @Nullable FragmentPass fragments;
  private final @Nullable Stage hinting;
  private final Stage keying;
  private final Stage warming;
  private final Wiring wiring;

  /** How far the ports' clock is behind the NF's, which may have come from another machine. */
  long behindNanos;

  /** Makes a core's worker. Call it on the thread that will run it, which then owns its memory. */
  public static Worker<?> create(Wiring wiring, int index) {
    return create(wiring, index, wiring.ports.open(index));
  }

  static Worker<?> create(Wiring wiring, int index, Queues opened) {
    try {
      Worker<?> worker = new Worker<>(wiring, index, opened);
      if (Observed.POSSIBLE) {
        worker.attempts.observer.created(Handle.of(worker));
      }
      return worker;
    } catch (IllegalArgumentException e) {
      // As from an NF's constructor that does not like a setting.
      throw new UsageException(wiring.shared.secrets().hide(String.valueOf(e.getMessage())), e);
    } catch (OutOfMemoryError e) {
      throw wiring.shared.budget().explain(e);
    }
  }

  private Worker(Wiring wiring, int index, Queues opened) {
    RunPlan plan = wiring.plan;
    this.wiring = wiring;
    OffHeap memory = wiring.shared.memory();
    int portCount = plan.ports().size();
    Reassembly reassembly = wiring.reassembly;
    queues = reassembly == null ? opened : reassembly.around(opened);
    isReplay = wiring.ports.isReplay();
    isAlone = plan.cores() == 1;
    hasSets = !wiring.rules.isEmpty();
    boolean hasStructures = !wiring.declaration.structures().isEmpty();
    station = new Station<>(wiring, index, index, queues, plan.observers());
    counts = station.counts;
    effects = station.effects;
    newPackets = station.newPackets;
    attempts = station.attempts;
    context = station.context;
    core = station.core;
    handlers = station.handlers;
    Transaction transaction = station.transaction;
    if (wiring.sink.keepsDrops()) {
      counts.dropTap =
          (frame, reason) ->
              effects.sendNow(
                  new Message.Dropped(
                      isReplay ? frame.timeNanos : transaction.nowNanos(),
                      Arrival.of(frame),
                      plan.place().prefix() + reason));
    }
    Parsing parsing = wiring.declaration.parsing();
    sets = new PacketSets<>(wiring.rules, core.stateType(handlers.setLayout()), core);
    classifier = new Classifier(wiring.rules, memory);
    // Without shared records there is no commit whose cost a batch could spread.
    int batch = hasStructures ? plan.batch() : 1;
    burst =
        new Burst<>(
            queues,
            memory,
            portCount,
            parsing,
            sets,
            context.visits,
            batch > 1,
            counts,
            station.egress,
            attempts.observer);
    context.attach(sets, burst);
    inbox = wiring.inboxes.get(index).reader(burst.packets);
    handOver = new HandOver<>(index, wiring, burst);
    gathered =
        wiring.fragmentInboxes.isEmpty()
            ? null
            : wiring.fragmentInboxes.get(index).reader(burst.packets);
    fragments = FragmentPass.of(wiring, queues, burst, counts);
    List<Period> periods = index == 0 ? periods() : List.of();
    timers = new Timers<>(transaction, attempts, context, handlers, sets, core.timers(), periods);
    runner =
        new PacketRunner<>(transaction, attempts, context, handlers, sets, timers, burst, batch);
    keying = Stage.specialised(this::makeKeys);
    warming = Stage.specialised(count -> sets.guessAll(burst.visits, count));
    hinting = hinting(core.prefetcher());
  }

  /**
   * Deriving hints takes some milliseconds, which a short replay or simulation would not win back.
   */
  private @Nullable Stage hinting(Prefetcher tables) {
    if (handlers.hasPrefetch()) {
      return Stage.specialised(count -> runner.prefetch(count, tables));
    }
    return isReplay || Observed.SIMULATED ? null : HintPass.derive(handlers, sets, burst, tables);
  }

  private List<Period> periods() {
    List<Period> periods = new ArrayList<>();
    for (var parameter : wiring.declaration.periodic()) {
      int index = periods.size();
      Period period =
          new Period(
              parameter.name(),
              wiring.ports.startNanos(),
              wiring.ports.hasGaps(),
              () -> handlers.periodic(index, context));
      core.follow(settings -> period.setNanos(settings.get(parameter).toNanos()));
      periods.add(period);
    }
    return periods;
  }

  /** Sets the NF's clock, and how far the ports' is behind it. */
  void resumeAt(long nowNanos, long behind) {
    transaction().setNowNanos(nowNanos);
    behindNanos = behind;
    effects.refillErrorTokens();
  }

  @Override
  public int step() {
    long clock = queues.clockNanos();
    if (!isReplay) {
      setClock(clock);
    }
    int work = isAlone ? 0 : takeHandedOver();
    work += receive();
    if (!isReplay) {
      return work + runDue();
    }
    if (work > 0 || !isInboxEmpty()) {
      return work;
    }
    advanceTo(clock);
    return queues.caughtUp(dueNanos()) ? 1 : 0;
  }

  @Override
  public int takeHandedOver() {
    int count = inbox.receive();
    if (count > 0) {
      parse(count);
      key(count);
      handle(count);
    } else if (gathered != null && fragments != null && (count = gathered.receive()) > 0) {
      parse(count);
      followSlowly(fragments, count);
    }
    return count;
  }

  private int receive() {
    int count = queues.receive(burst.packets);
    if (count > 0) {
      sawPacket(burst.packets[0].timeNanos);
      accept(count, parse(count));
    } else {
      idle();
    }
    return count;
  }

  @Override
  public void accept(int count, int kinds) {
    counts.received += count;
    if ((kinds & PacketBuffer.FRAGMENT) == 0 || fragments == null) {
      share(count);
    } else {
      followSlowly(fragments, gathered == null ? count : handOver.gatherSlowly(count));
    }
  }

  @Override
  public void idle() {
    if (fragments != null) {
      fragments.expire(transaction().nowNanos());
    }
  }

  private void followSlowly(FragmentPass tracker, int count) {
    int kept = tracker.sift(count, transaction().nowNanos());
    if (kept > 0) {
      share(kept);
    }
    for (int woken = tracker.takeReady(); woken > 0; woken = tracker.takeReady()) {
      parse(woken);
      share(woken);
    }
  }

  /** Hands over the parsed packets that other cores own, and handles the rest. */
  private void share(int count) {
    key(count);
    handle(isAlone ? count : handOver.keepOwn(count));
  }

  // Each pass is a small loop of its own, which the JIT can keep in registers.

  /** Returns the bits of all their kinds. */
  private int parse(int count) {
    PacketBuffer[] packets = burst.packets;
    int kinds = 0;
    for (int i = 0; i < count; i++) {
      PacketBuffer packet = packets[i];
      packet.begin();
      kinds |= packet.kind();
    }
    return kinds;
  }

  private void key(int count) {
    if (hasSets) {
      keying.run(count);
    }
  }

  private int makeKeys(int count) {
    PacketBuffer[] packets = burst.packets;
    Visit<S>[] visits = burst.visits;
    for (int i = 0; i < count; i++) {
      classifier.classify(packets[i], visits[i]);
    }
    return count;
  }

  private void handle(int count) {
    // These packets may come from a core or a stage that is in a later epoch.
    station.transaction.enterEpoch();
    if (Observed.ON) {
      attempts.observer.burst(burst.packets, count);
    }
    if (hasSets) {
      warming.run(count);
    }
    if (hinting != null) {
      hinting.run(count);
    }
    runner.run(count);
    burst.finish(count);
    counts.handled.setRelease(counts.handled.getPlain() + count);
  }

  @Override
  public PacketBuffer[] burst() {
    return burst.packets;
  }

  @Override
  public void sawPacket(long timeNanos) {
    timers.sawPacket(timeNanos);
  }

  @Override
  public void setClock(long clockNanos) {
    timers.setClock(clockNanos + behindNanos);
  }

  @Override
  public int runDue() {
    station.transaction.enterEpoch();
    return timers.runDue(TIMER_BUDGET);
  }

  @Override
  public long dueNanos() {
    return timers.dueNanos();
  }

  @Override
  public void advanceTo(long timeNanos) {
    timers.advanceTo(timeNanos);
  }

  @Override
  public boolean hasFinishedReceiving() {
    return queues.isFinished();
  }

  @Override
  public boolean isInboxEmpty() {
    return inbox.isEmpty() && (gathered == null || gathered.isEmpty());
  }

  @Override
  public boolean isSettled() {
    return isInboxEmpty();
  }

  @Override
  public long handled() {
    return counts.handled.get();
  }

  @Override
  public void expireAll() {
    dropFragments();
    if (sets.size() > 0) {
      timers.expireAllSets();
    }
  }

  @Override
  public void dropFragments() {
    if (fragments != null) {
      fragments.expire(Long.MAX_VALUE);
    }
  }

  @Override
  public void exit() {
    core.readExactly();
    transaction().limit().set(Integer.MAX_VALUE);
    core.transaction().setPosition(Transaction.NO_PACKET);
    attempts.runAndReport(Task.EXIT, 0, Attempts.NO_STATE, () -> handlers.exit(context));
  }

  public Transaction transaction() {
    return core.transaction();
  }
}

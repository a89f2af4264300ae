package dev.nfork.internal.worker;

import dev.nfork.internal.jit.Stage;
import dev.nfork.internal.observe.Observed;
import dev.nfork.internal.program.Handlers;
import dev.nfork.internal.program.Timer;
import dev.nfork.internal.sets.PacketSets;
import dev.nfork.internal.sets.Visit;
import dev.nfork.internal.tx.Transaction;
import java.util.List;

/** One core's clock, and all that it sets off: expiry of sets and in structures, and periods. */
final class Timers<S> {
  /** On live ports. An overdue entry counts as expired anyway, so nothing waits for this. */
  private static final long LOOK_EVERY_NANOS = Observed.SIMULATED ? 0 : 50_000;

  private final Transaction transaction;
  private final Attempts attempts;
  private final PacketSets<S> sets;
  private final HandlerContext<S> context;
  private final Visit<S> expiring;
  private final Runnable expiredHandler;
  private final Stage liveExpiry;
  private final Sweep[] sweeps;
  final Period[] periods;
  private long nextLookNanos;

  /** A structure's timer, with its bodies made once. */
  private record Sweep(Timer timer, Runnable withUser, Runnable withoutUser, Runnable many) {
    Sweep(Timer timer) {
      this(timer, () -> timer.fire(true), () -> timer.fire(false), timer::fireMany);
    }
  }

  Timers(
      Transaction transaction,
      Attempts attempts,
      HandlerContext<S> context,
      Handlers<S> handlers,
      PacketSets<S> sets,
      List<Timer> structureTimers,
      List<Period> periods) {
    this.transaction = transaction;
    this.attempts = attempts;
    this.sets = sets;
    this.context = context;
    Visit<S> visit = sets.newVisit();
    expiring = visit;
    expiredHandler =
        () -> {
          sets.open(visit, transaction.nowNanos());
          handlers.expired(visit.state(), visit.fields(), context);
        };
    sweeps = structureTimers.stream().map(Sweep::new).toArray(Sweep[]::new);
    this.periods = periods.toArray(Period[]::new);
    liveExpiry = Stage.specialised(most -> expireSets(transaction.nowNanos(), most));
  }

  /** When there is next something to do, or {@code Long.MAX_VALUE}. */
  long dueNanos() {
    long due = sets.dueNanos();
    for (Sweep sweep : sweeps) {
      due = Math.min(due, sweep.timer.dueNanos());
    }
    for (Period period : periods) {
      due = Math.min(due, period.dueNanos());
    }
    return due;
  }

  void sawPacket(long timeNanos) {
    for (Period period : periods) {
      period.sawPacket(timeNanos);
    }
  }

  /** Moves the clock on, and stops it at each timer on the way, as a replay needs. */
  void advanceTo(long timeNanos) {
    for (long due = dueNanos(); due <= timeNanos; due = dueNanos()) {
      setClock(due);
      if (sets.dueNanos() <= due) {
        expireFirstSet();
      }
      fireOthers(due, /* inBatches= */ false);
    }
    setClock(timeNanos);
  }

  /** As {@link #advanceTo}, and wakes a periodic handler that came to rest on the way. */
  void advanceToPacket(long timeNanos) {
    advanceTo(timeNanos);
    if (periods.length > 0) {
      sawPacket(timeNanos);
      advanceTo(timeNanos);
    }
  }

  /** On live ports: nothing is due until {@link #resume}. */
  void suspend() {
    nextLookNanos = Long.MAX_VALUE;
  }

  /** Periods count from now. */
  void resume() {
    nextLookNanos = 0;
    for (Period period : periods) {
      period.resumeFrom(transaction.nowNanos());
    }
  }

  void setClock(long timeNanos) {
    transaction.setNowNanos(Math.max(transaction.nowNanos(), timeNanos));
  }

  /**
   * Does up to {@code budget} pieces of each kind of work that is due, so that neither packets nor
   * one kind wait for a backlog of another. Returns how many it did.
   */
  int runDue(int budget) {
    long now = transaction.nowNanos();
    if (now < nextLookNanos) {
      return 0;
    }
    int done = sets.dueNanos() <= now ? 1 + liveExpiry.run(budget) : 0;
    int rounds = 0;
    while (rounds < budget && fireOthers(now, /* inBatches= */ true)) {
      rounds += Timer.MANY;
    }
    nextLookNanos = rounds >= budget || sets.dueNanos() <= now ? now : now + LOOK_EVERY_NANOS;
    return done + rounds;
  }

  private boolean fireOthers(long byNanos, boolean inBatches) {
    transaction.setPosition(Transaction.NO_PACKET);
    boolean fired = false;
    for (int i = 0; i < sweeps.length; i++) {
      if (sweeps[i].timer.dueNanos() <= byNanos) {
        fired = true;
        if (!inBatches) {
          sweepOne(i);
        } else if (!perform(Task.SWEEP_OF_MANY, i)) {
          for (int n = 0; n < Timer.MANY && sweeps[i].timer.dueNanos() <= byNanos; n++) {
            sweepOne(i);
          }
        }
      }
    }
    for (int i = 0; i < periods.length; i++) {
      if (periods[i].dueNanos() <= byNanos) {
        fired = true;
        periods[i].advance(transaction.nowNanos());
        perform(Task.PERIOD, i);
      }
    }
    return fired;
  }

  private void sweepOne(int number) {
    if (!perform(Task.SWEEP, number) && !perform(Task.SWEEP_WITHOUT_USER, number)) {
      throw new IllegalStateException("a structure cannot expire its entries");
    }
  }

  /** Runs a sweep or a periodic handler, and says whether it committed. */
  boolean perform(Task task, int number) {
    if (task == Task.SWEEP_OF_MANY) {
      return attempts.runTask(task, number, Attempts.NO_STATE, sweeps[number].many) == null;
    }
    Runnable body =
        task == Task.PERIOD
            ? periods[number].handler
            : task == Task.SWEEP ? sweeps[number].withUser : sweeps[number].withoutUser;
    return attempts.runAndReport(task, number, Attempts.NO_STATE, body);
  }

  /** Takes one step towards expiring the set that is due first. */
  void expireFirstSet() {
    expireSets(sets.dueNanos(), 1);
  }

  /** Takes up to so many steps, and returns how many sets have expired. */
  private int expireSets(long byNanos, int most) {
    int count = sets.findOverdue(byNanos, most, expiring);
    for (int i = 0; i < count; i++) {
      expire(Task.SET_EXPIRY, sets.overdue(i));
    }
    return count;
  }

  /** Runs a set's expiry handler, and removes the set unless that commits and keeps it. */
  void expire(Task why, int entry) {
    transaction.setPosition(Transaction.NO_PACKET);
    sets.select(expiring, entry);
    context.setIdle(why == Task.SET_EXPIRY ? expiring : null);
    boolean committed =
        attempts.runAndReport(
            why, entry, Observed.ON ? sets.storedState(entry) : Attempts.NO_STATE, expiredHandler);
    context.setIdle(null);
    if (committed && expiring.hasNewTimeout()) {
      sets.revive(expiring);
    } else {
      sets.remove(expiring);
    }
  }

  void expireAllSets() {
    for (int entry = sets.nextLive(0); entry != PacketSets.NONE; entry = sets.nextLive(entry + 1)) {
      expire(Task.SET_END, entry);
    }
  }
}

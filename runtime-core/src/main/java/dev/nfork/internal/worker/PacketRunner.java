package dev.nfork.internal.worker;

import dev.nfork.internal.jit.Stage;
import dev.nfork.internal.observe.Observed;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.program.Handlers;
import dev.nfork.internal.program.Prefetcher;
import dev.nfork.internal.sets.PacketSets;
import dev.nfork.internal.sets.Visit;
import dev.nfork.internal.tx.QuickPart;
import dev.nfork.internal.tx.Transaction;
import org.jspecify.annotations.Nullable;

/**
 * Runs the handlers of a burst, each packet in a transaction of its own or in a batch with its
 * neighbours. A batch that aborts or throws is undone, and its packets run again one by one.
 *
 * <p>A batch ends before a packet whose set is already in it. So no set's state is written twice in
 * one transaction, the table changes only at commit, and the order of undoing does not matter.
 */
final class PacketRunner<S> {
  /** The most steps of expiry that a new set waits for, when the table is full. */
  private static final int ROOM_BUDGET = 16;

  private final Transaction transaction;
  private final @Nullable QuickPart quickReads;
  private final Attempts attempts;
  private final HandlerContext<S> context;
  private final Handlers<S> handlers;
  private final PacketSets<S> sets;
  private final Timers<S> timers;
  private final Burst<S> burst;
  private final Stage unbatched;

  // The ways for any packet, and for the end of its first attempt. Each takes its position.
  private final Stage alone;
  private final Stage settling;
  private final int batch;
  private final Observer observer;

  PacketRunner(
      Transaction transaction,
      Attempts attempts,
      HandlerContext<S> context,
      Handlers<S> handlers,
      PacketSets<S> sets,
      Timers<S> timers,
      Burst<S> burst,
      int batch) {
    this.transaction = transaction;
    quickReads = transaction.quickReads();
    this.attempts = attempts;
    this.context = context;
    this.handlers = handlers;
    this.sets = sets;
    this.timers = timers;
    this.burst = burst;
    this.batch = batch;
    observer = attempts.observer;
    alone = Stage.specialised(this::runAlone);
    settling = Stage.specialised(position -> settle(position, null));
    unbatched = Stage.specialised(sets.areDeclared() ? this::runWithSets : this::runWithoutSets);
  }

  /** Calls the NF's prefetch method for each packet, and keeps nothing that it did. */
  int prefetch(int count, Prefetcher tables) {
    for (int position = 0; position < count; position++) {
      PacketBuffer packet = burst.packets[position];
      transaction.setPosition(position);
      try {
        handlers.prefetch(packet);
      } catch (Throwable _) {
        // It is only a hint. The handler meets the same trouble, if there is any.
      }
      if (packet.isChanged()) {
        packet.undo();
      }
    }
    attempts.discard();
    tables.warm();
    return count;
  }

  void run(int count) {
    try {
      if (batch > 1) {
        for (int position = 0; position < count; ) {
          position = runBatch(position, Math.min(count, position + batch));
        }
      } else {
        attempts.countCommits(unbatched.run(count));
      }
    } catch (Throwable fatal) {
      // Other cores must not be left waiting for a lock, or for the turn.
      transaction.rollBack();
      throw fatal;
    }
  }

  // These two loops hold only the usual case: an orphan, or a packet of the set that was guessed,
  // whose handler only reads shared state. All else goes the general way. They count the usual.

  private int runWithSets(int count) {
    PacketBuffer[] packets = burst.packets;
    Visit<S>[] visits = burst.visits;
    int usual = 0;
    for (int position = 0; position < count; position++) {
      PacketBuffer packet = packets[position];
      Visit<S> visit = visits[position];
      long now = transaction.nowNanos();
      if (visit.isOrphan() || packet.timeNanos > now || !sets.isGuessRight(visit, now)) {
        alone.run(position);
      } else {
        usual += runLive(position, packet, visit, now);
      }
    }
    return usual;
  }

  /** Here the JIT finds every call hot, even if most packets so far have opened their sets. */
  private int runLive(int position, PacketBuffer packet, Visit<S> visit, long now) {
    transaction.setPosition(position);
    S state = sets.openLone(visit, now);
    attempting(position);
    try {
      handlers.packet(packet, state, visit.fields(), context);
    } catch (Throwable thrown) {
      attempted(position);
      retry(position, thrown);
      return 0;
    }
    attempted(position);
    // A way of its own, as the JIT's profile of a commit is that of all the NFs of a chain. Here it
    // sees which fields of the state are unchanged, and stores none of those.
    if (!Observed.ON && transaction.isUntouched()) {
      sets.commitLone(visit);
      return 1;
    }
    if (!transaction.commitIfOnlyRead(quickReads)) {
      settling.run(position);
      return 0;
    }
    settled(position, position + 1);
    sets.commitLone(visit);
    return 1;
  }

  private int runWithoutSets(int count) {
    PacketBuffer[] packets = burst.packets;
    int usual = 0;
    for (int position = 0; position < count; position++) {
      PacketBuffer packet = packets[position];
      if (packet.isRunt() || packet.timeNanos > transaction.nowNanos()) {
        alone.run(position);
        continue;
      }
      transaction.setPosition(position);
      attempting(position);
      try {
        handlers.orphan(packet, context);
      } catch (Throwable thrown) {
        attempted(position);
        retry(position, thrown);
        continue;
      }
      attempted(position);
      if (transaction.commitIfOnlyRead(quickReads)) {
        settled(position, position + 1);
        usual++;
      } else {
        settling.run(position);
      }
    }
    return usual;
  }

  private int runAlone(int position) {
    PacketBuffer packet = burst.packets[position];
    Visit<S> visit = burst.visits[position];
    prepare(position, packet, visit);
    return settle(position, attempt(position, packet, visit));
  }

  /** Commits a lone packet's first attempt, or as many more as it takes. */
  private int settle(int position, @Nullable Throwable thrown) {
    if (thrown == null && attempts.commit()) {
      settled(position, position + 1);
      finish(position, burst.visits[position]);
    } else {
      retry(position, thrown);
    }
    return position;
  }

  private void retry(int position, @Nullable Throwable firstThrown) {
    PacketBuffer packet = burst.packets[position];
    Visit<S> visit = burst.visits[position];
    Throwable thrown = firstThrown;
    for (int aborts = 1; recover(packet, thrown, aborts); aborts++) {
      thrown = attempt(position, packet, visit);
      if (thrown == null && attempts.commit()) {
        settled(position, position + 1);
        finish(position, visit);
        return;
      }
    }
    settled(position, position + 1);
  }

  /** Undoes a lone packet's attempt, and says whether there should be another. */
  boolean recover(PacketBuffer packet, @Nullable Throwable thrown, int aborts) {
    packet.undo();
    sets.rollBack();
    Throwable failure = attempts.undo(thrown);
    if (failure == null) {
      transaction.prepareRetry(aborts);
      return true;
    }
    packet.markDropped("handler-error");
    attempts.report(failure);
    return false;
  }

  /** Runs some of the packets from {@code first} to {@code limit}; returns the next position. */
  private int runBatch(int first, int limit) {
    prepare(first, burst.packets[first], burst.visits[first]);
    long startNanos = transaction.nowNanos();
    long timerNanos = timers.dueNanos();
    int end = first;
    Throwable thrown;
    do {
      thrown = attempt(end, burst.packets[end], burst.visits[end]);
      end++;
    } while (thrown == null && end < limit && tryJoin(first, end, timerNanos));
    if (thrown == null && attempts.commit()) {
      settled(first, end);
      for (int position = first; position < end - 1; position++) {
        if (!burst.visits[position].isOrphan()) {
          sets.commit(burst.visits[position]);
        }
      }
      finish(end - 1, burst.visits[end - 1]);
      return end;
    }
    attempts.undo(thrown);
    sets.rollBack();
    transaction.setNowNanos(startNanos);
    for (int position = first; position < end; position++) {
      burst.packets[position].undo();
      runAlone(position);
    }
    return end;
  }

  /** Readies the next packet for the batch, unless another transaction must come between. */
  private boolean tryJoin(int first, int position, long timerNanos) {
    Visit<S> previous = burst.visits[position - 1];
    long time = burst.packets[position].timeNanos;
    if (time >= timerNanos
        || transaction.hasTurn()
        || attempts.hasNewPackets()
        || (!previous.isOrphan() && previous.isClosed())) {
      return false;
    }
    Visit<S> visit = burst.visits[position];
    long now = Math.max(time, transaction.nowNanos());
    if (!visit.isOrphan()) {
      for (int earlier = first; earlier < position; earlier++) {
        if (visit.mayShareSetWith(burst.visits[earlier])) {
          return false;
        }
      }
      if (!sets.locate(visit, now) || (!visit.isLive() && sets.isFull())) {
        return false;
      }
    }
    transaction.setNowNanos(now);
    transaction.noteBatchGrows();
    return true;
  }

  /** Runs what must come before a packet: timers, and the expiry of its set if that is overdue. */
  private void prepare(int position, PacketBuffer packet, Visit<S> visit) {
    if (packet.timeNanos > transaction.nowNanos()) {
      timers.advanceToPacket(packet.timeNanos);
    }
    if (!visit.isOrphan() && !(sets.locate(visit, transaction.nowNanos()) && visit.isLive())) {
      prepareNewSet(position, visit);
    }
  }

  private void prepareNewSet(int position, Visit<S> visit) {
    long now = transaction.nowNanos();
    if (visit.isLive()) {
      burst.transmitBefore(position);
      timers.expire(Task.SET_EXPIRY, sets.entryOf(visit));
      sets.locate(visit, now);
    }
    for (int step = 0; step < ROOM_BUDGET && sets.isFull() && sets.dueNanos() <= now; step++) {
      burst.transmitBefore(position);
      timers.expireFirstSet();
    }
  }

  /** Calls a packet's handler, and returns what it threw. */
  @Nullable Throwable attempt(int position, PacketBuffer packet, Visit<S> visit) {
    transaction.setPosition(position);
    try {
      if (visit.isOrphan()) {
        attempting(position);
        if (packet.isRunt()) {
          packet.markDropped("runt");
        } else {
          handlers.orphan(packet, context);
        }
      } else {
        sets.open(visit, transaction.nowNanos());
        attempting(position);
        if (visit.isLive()) {
          handlers.packet(packet, visit.state(), visit.fields(), context);
        } else {
          handlers.firstPacket(packet, visit.state(), visit.fields(), context);
        }
      }
      return null;
    } catch (Throwable thrown) {
      return thrown;
    } finally {
      attempted(position);
    }
  }

  private void attempting(int position) {
    if (Observed.ON) {
      observer.attempting(position, burst.packets[position], burst.visits[position]);
    }
  }

  private void attempted(int position) {
    if (Observed.ON) {
      observer.attempted(position, burst.packets[position], burst.visits[position]);
    }
  }

  private void settled(int first, int end) {
    if (Observed.ON) {
      observer.settled(first, end);
    }
  }

  /** Applies what the last packet of a committed transaction did on this core. */
  private void finish(int position, Visit<S> visit) {
    if (attempts.hasNewPackets()) {
      burst.transmitBefore(position + 1);
      attempts.transmitNewPackets();
    }
    if (!visit.isOrphan()) {
      sets.commit(visit);
      if (visit.isClosed()) {
        burst.transmitBefore(position + 1);
        timers.expire(Task.SET_END, sets.entryOf(visit));
      }
    }
  }
}

package dev.nfork.internal.worker;

import dev.nfork.internal.effects.NamedCounts;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.port.Arrival;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.PooledQueues;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.tx.Transaction;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * An instance of the NF that is no worker's. The reload handler runs here, and so does whatever
 * else an operator does to shared state. One thread uses it at a time.
 */
public final class Desk {
  final Station<?> station;
  private final Crew crew;
  private final Worker<?> first;
  private final List<Outgoing> outgoing = new ArrayList<>();

  private record Outgoing(Arrival frame, Frame verdict) {}

  Desk(Wiring wiring, Crew crew, Worker<?> first) {
    this.first = first;
    this.crew = crew;
    station = new Station<>(wiring, 0, wiring.plan.cores(), new Tray(wiring), _ -> Observer.NONE);
    station.core.readExactly();
  }

  public Core core() {
    return station.core;
  }

  public NamedCounts counters() {
    return station.effects.counters();
  }

  /**
   * Runs the reload handler, and commits it with new settings. Workers take them up as they find
   * out.
   *
   * @param beforeCommit runs once only it can still refuse the change
   * @throws UsageException if it refuses them; nothing has changed then
   */
  void change(Settings next, long nowNanos, Runnable beforeCommit) {
    Transaction transaction = station.transaction;
    transaction.setNowNanos(nowNanos);
    station.core.shared().secrets().add(next);
    transaction.settings.propose(next);
    try {
      station.reload(
          transaction::takeTurnOnFirstRead,
          () -> {
            crew.requireRunning();
            transaction.takeTurn();
            beforeCommit.run();
            transaction.enterEpoch();
          });
      if (transaction.journal != null) {
        transaction.journal.changed(next);
      }
    } catch (IllegalStateException e) {
      Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
      station.attempts.report(cause);
      throw new UsageException(
          core().place().says("the @ReloadHandler threw " + cause + "; the NF's log has the stack"),
          e);
    } finally {
      transaction.settings.propose(null);
      rest();
    }
  }

  boolean transact(Runnable body, long nowNanos) {
    station.transaction.setNowNanos(nowNanos);
    int limit = station.transaction.limit().set(Integer.MAX_VALUE);
    boolean committed = station.attempts.runAndReport(Task.SWEEP, 0, Attempts.NO_STATE, body);
    station.transaction.limit().set(limit);
    rest();
    return committed;
  }

  private void rest() {
    if (station.transaction.journal != null) {
      station.transaction.journal.rest();
    }
  }

  /** Has the first core send the packets that transactions here have made. */
  void post() {
    if (!outgoing.isEmpty()) {
      List<Outgoing> all = List.copyOf(outgoing);
      outgoing.clear();
      crew.on(0, () -> all.forEach(each -> send(each, first)));
    }
  }

  private static void send(Outgoing each, Worker<?> worker) {
    PacketBuffer packet =
        worker.newPackets.tryMake(each.frame.bytes().length, null, worker.transaction().nowNanos());
    if (packet != null) {
      each.frame.copyTo(packet);
      packet.begin();
      packet.takeVerdictOf(each.verdict);
      worker.newPackets.transmit();
    }
  }

  /** Keeps what is sent, since only a worker may touch the ports. */
  private final class Tray extends PooledQueues {
    Tray(Wiring wiring) {
      super(new Pool(Frame.MIN_CAPACITY, wiring.shared.memory()));
    }

    @Override
    protected void sent(Frame frame) {
      if (frame.outPorts > 0) {
        Frame verdict = new Frame();
        verdict.takeVerdictOf(frame);
        outgoing.add(new Outgoing(Arrival.of(frame), verdict));
      }
    }

    @Override
    public long clockNanos() {
      return 0;
    }

    @Override
    public int receive(Frame[] frames) {
      return 0;
    }

    @Override
    public boolean isFinished() {
      return true;
    }
  }
}

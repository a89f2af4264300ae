package dev.nfork.internal.worker;

import dev.nfork.internal.effects.Effects;
import dev.nfork.internal.effects.Message;
import dev.nfork.internal.effects.NewPackets;
import dev.nfork.internal.jit.Stage;
import dev.nfork.internal.mtu.Egress;
import dev.nfork.internal.observe.Here;
import dev.nfork.internal.observe.Observed;
import dev.nfork.internal.tx.QuickPart;
import dev.nfork.internal.tx.Transaction;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Commits or undoes everything that an attempt did, apart from its packets and packet sets. */
final class Attempts {
  static final byte[] NO_STATE = {};

  /** A body that throws from more places than this is broken enough. */
  private static final int MAX_FAILURE_SITES = 1024;

  /** Set once, when the core that it observes exists. */
  Observer observer = Observer.NONE;

  private Stage quickCommit = _ -> 0;

  private final Transaction transaction;
  private final Effects effects;
  private final NewPackets newPackets;
  private final @Nullable Egress egress;
  private final Counts counts;
  private final Set<String> failureSites;

  Attempts(
      Transaction transaction,
      Effects effects,
      NewPackets newPackets,
      @Nullable Egress egress,
      Counts counts,
      Set<String> failureSites) {
    this.transaction = transaction;
    this.effects = effects;
    this.newPackets = newPackets;
    this.egress = egress;
    this.counts = counts;
    this.failureSites = failureSites;
  }

  /** After true, the caller sends any {@link #hasNewPackets new packets}; after false, undoes. */
  boolean commit() {
    if (quickCommit.run(0) == 0 && !transaction.commit()) {
      return false;
    }
    effects.commit();
    counts.transactions++;
    return true;
  }

  /** Call it once the NF's structures have been made. */
  void prepare() {
    QuickPart all = transaction.quickReads();
    quickCommit = Stage.specialised(_ -> transaction.commitIfQuick(all) ? 1 : 0);
  }

  /** Counts commits that had no need of {@link #commit}. */
  void countCommits(int count) {
    counts.transactions += count;
  }

  boolean hasNewPackets() {
    return !newPackets.isEmpty();
  }

  void transmitNewPackets() {
    if (egress != null) {
      egress.fitNew(0);
    }
    for (int i = 0; Observed.ON && i < newPackets.count(); i++) {
      observer.leaving(Transaction.NO_PACKET, newPackets.get(i));
    }
    newPackets.transmit();
  }

  /**
   * Undoes an attempt that threw, or that failed to commit if {@code thrown} is null.
   *
   * @return what it failed with; or null if a conflict was the cause, so that it should run again
   */
  @Nullable Throwable undo(@Nullable Throwable thrown) {
    Throwable failure = transaction.judge(thrown);
    counts.aborts += failure == null ? 1 : 0;
    discard();
    return failure;
  }

  void discard() {
    transaction.rollBack();
    effects.rollBack();
    if (hasNewPackets()) {
      newPackets.discard();
    }
  }

  /** Runs a body that has no packet until it commits. Returns what it threw, if it failed. */
  @Nullable Throwable run(Runnable body) {
    try {
      return retry(body);
    } catch (Throwable fatal) {
      // Other cores must not be left waiting for a lock, or for the turn.
      transaction.rollBack();
      throw fatal;
    }
  }

  private @Nullable Throwable retry(Runnable body) {
    for (int aborts = 1; ; aborts++) {
      Throwable thrown = null;
      if (Observed.ON) {
        transaction.witness.here.call = Here.EXPIRY;
        observer.attemptingTask();
      }
      try {
        body.run();
      } catch (Throwable e) {
        thrown = e;
      }
      if (thrown == null && commit()) {
        if (hasNewPackets()) {
          transmitNewPackets();
        }
        return null;
      }
      Throwable failure = undo(thrown);
      if (failure != null) {
        return failure;
      }
      transaction.prepareRetry(aborts);
    }
  }

  /** As {@link #run}, for work that an observer can ask for again. */
  @Nullable Throwable runTask(Task task, int number, byte[] state, Runnable body) {
    Throwable failure = run(body);
    if (Observed.ON) {
      observer.settled(task, number, state);
    }
    return failure;
  }

  /** As {@link #run}, but a failure is counted and logged. Returns whether it committed. */
  boolean runAndReport(Task task, int number, byte[] state, Runnable body) {
    Throwable failure = runTask(task, number, state, body);
    if (failure != null) {
      effects.counters().increment("handler-error");
      report(failure);
    }
    return failure == null;
  }

  /** Logs what a handler threw, once per place. */
  void report(Throwable failure) {
    StackTraceElement[] trace = failure.getStackTrace();
    String site = failure.getClass().getName();
    for (StackTraceElement frame : trace) {
      String type = frame.getClassName();
      if (!type.startsWith("dev.nfork.internal.") && frame.getModuleName() == null) {
        site += " " + frame;
        break;
      }
    }
    // The JIT leaves out the trace of an exception that one place has thrown often.
    boolean seenOften = trace.length == 0 && !failureSites.isEmpty();
    if (!seenOften && failureSites.size() < MAX_FAILURE_SITES && failureSites.add(site)) {
      effects.sendNow(new Message.Failure(failure));
    }
  }
}

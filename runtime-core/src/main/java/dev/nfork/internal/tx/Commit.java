package dev.nfork.internal.tx;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.observe.Observed;
import java.lang.invoke.VarHandle;
import java.util.Objects;

/**
 * One core's commits. Each finds the copies that changed, try-locks their records, checks that the
 * other reads are current, writes, and unlocks with a new version.
 */
final class Commit {
  static final long UNDECIDED = 0;

  private final Attempt attempt;
  private final ReadSet reads;
  private final Witness witness;
  private final CoreSettings settings;

  /** The address of the version of this core's latest commit. */
  private final long latest;

  private boolean mayHoldLocks;

  /** The new version, from the moment when the commit is certain until it is published. */
  private long version = UNDECIDED;

  Commit(Attempt attempt, Witness witness, CoreSettings settings, long latest) {
    this.settings = settings;
    this.attempt = attempt;
    reads = attempt.reads;
    this.witness = witness;
    this.latest = latest;
  }

  /** Returns false after a conflict. {@code pin} is the flag of the core's own pins, or 0. */
  boolean tryCommit(long pin) {
    // A copy is compared with memory, so the result holds only once a lock or a check has followed.
    if (reads.markWrites() == 0) {
      boolean valid = reads.allCurrent();
      if (valid) {
        settings.publishProposal();
      }
      return valid;
    }
    mayHoldLocks = true;
    boolean locked = reads.tryLockWrites(pin);
    // Between the locks and the check, so that the epochs follow the serial order.
    attempt.enterEpoch();
    if (Observed.ON) {
      witness.takeTicket();
    }
    boolean valid = locked && reads.readsCurrent() && !settings.areStale();
    if (valid) {
      settings.publishProposal();
      version = Memory.getLong(latest) + VersionWord.NEXT_COMMIT;
    }
    releaseLocks();
    return valid;
  }

  /** The same steps for quick reads. After false they are as they were. */
  boolean tryCommitQuickly(QuickPart all) {
    long taken = attempt.taken;
    long written = all.changed(taken) | attempt.rewritten;
    VarHandle.loadLoadFence();
    if (written == 0) {
      return all.areCurrent(taken);
    }
    boolean locked = all.tryLock(written);
    attempt.enterEpoch();
    if (Observed.ON) {
      witness.takeTicket();
    }
    boolean valid = locked && all.areCurrent(taken & ~written) && !settings.areStale();
    if (valid) {
      version = Memory.getLong(latest) + VersionWord.NEXT_COMMIT;
      announce();
    }
    all.release(attempt.locked, version);
    version = UNDECIDED;
    return valid;
  }

  /** Publishes a commit that is certain, and unlocks any other. It resumes if it was cut short. */
  void releaseLocks() {
    if (version != UNDECIDED) {
      announce();
      reads.publishWrites(version);
    } else if (mayHoldLocks) {
      reads.unlockWrites();
    }
    if (attempt.locked != 0) {
      Objects.requireNonNull(attempt.quickReads()).release(attempt.locked, version);
    }
    version = UNDECIDED;
    mayHoldLocks = false;
  }

  private void announce() {
    Memory.putLong(latest, version);
    // A later plain store may overtake the store in a compare-and-set, and on ARM it can. A reader
    // would then find new data under an old, unlocked version.
    VarHandle.storeStoreFence();
  }
}

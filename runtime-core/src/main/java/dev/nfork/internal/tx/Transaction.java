package dev.nfork.internal.tx;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.observe.Observed;
import dev.nfork.internal.observe.Steps;
import dev.nfork.internal.settings.Parameter;
import dev.nfork.internal.text.SettingType;
import java.lang.invoke.VarHandle;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One core's transaction over shared records, reused for every handler that the core runs.
 *
 * <p><b>Reads</b> copy a record between two looks at its version word, and write nothing shared.
 * <b>Writes</b> stay in the copies until the {@link Commit}.
 *
 * <p><b>Opacity</b> needs no global clock. A version names a core and its commit number, and each
 * core remembers the newest version that it has {@link #seen} from every other. A record no newer
 * than that was locked for its commit before this transaction last knew all its reads to be
 * current, and has not changed since, so it belongs to the same snapshot. Only a newer version
 * makes the transaction recheck its earlier reads.
 *
 * <p><b>Progress.</b> After {@link #OPTIMISTIC_ATTEMPTS} aborts a transaction waits for the {@link
 * Turn}, and pins each record as it reads it. Nobody else can lock a pinned record, so that attempt
 * commits. Nobody waits while holding a lock, and only one core pins, so there is no deadlock.
 */
public final class Transaction extends Attempt {
  /** The most attempts that one handler makes before the one that cannot abort. */
  public static final int OPTIMISTIC_ATTEMPTS = 6;

  /** The {@link #position} of a handler that has no packet. */
  public static final int NO_PACKET = -1;

  /** A version word has room for more, such as the one that changes settings. */
  public static final int MAX_CORES = VersionWord.MAX_CORES / 2;

  public static final Parameter<Integer> MAX_RECORDS =
      new Parameter<>(
          "transaction.maxRecords",
          SettingType.range(64, 1 << 24),
          "4096",
          "The most shared records that one handler may read or write.");

  /** A large transaction that is rechecked this much takes the turn, which keeps it linear. */
  private static final int RECHECK_ALLOWANCE = 8192;

  private static final long SEEN_BYTES = VersionWord.NEXT_COMMIT * Long.BYTES;

  /** Used only in an {@link Observed} run. */
  public final Witness witness;

  public final CoreSettings settings;

  final RecordLimit limit;
  final OffHeap memory;

  private final int core;
  private final Turn.Ticket ticket;
  private final Commit commit;

  /**
   * The address of a table with the newest version seen from each core. It is indexed by a
   * version's low bits, flags too, and holds -1 where a flag is set.
   */
  private final long seen;

  /** The record that was pinned last, which a throwable may have kept out of the read set; or 0. */
  private long latestPin;

  private int rechecked;
  private int mostAborts;
  private boolean needsTurn;

  /** Whether the attempt takes the turn as it reads its first record. */
  private boolean pinsAll;

  private long nowNanos;
  private int position = NO_PACKET;

  public Transaction(int core, Turn turn, int maxRecords, OffHeap memory) {
    this(core, turn, maxRecords, memory, null);
  }

  public Transaction(
      int core, Turn turn, int maxRecords, OffHeap memory, @Nullable Journal journal) {
    super(journal);
    this.core = core;
    this.memory = memory;
    witness = new Witness();
    ticket = turn.new Ticket();
    settings = new CoreSettings(turn);
    limit = new RecordLimit(reads, maxRecords);
    seen = memory.allocate(SEEN_BYTES);
    for (long version = 0; version < VersionWord.NEXT_COMMIT; version++) {
      boolean flagged = (version & (VersionWord.LOCKED | VersionWord.PINNED)) != 0;
      Memory.putLong(seen + slotOf(version), flagged ? -1 : version);
    }
    commit = new Commit(this, witness, settings, seen + slotOf(VersionWord.initial(core)));
  }

  /** The time at which the running handler happens. */
  public long nowNanos() {
    return nowNanos;
  }

  public void setNowNanos(long nowNanos) {
    this.nowNanos = nowNanos;
  }

  /** Which packet of the burst is being handled. A number, as storing a reference costs more. */
  public int position() {
    return position;
  }

  public void setPosition(int position) {
    this.position = position;
  }

  /** All that this core's structures are made of, in the order of their making. */
  public List<RecordSet<?>> recordSets() {
    return List.of(reads.parts());
  }

  /** How many records the attempt holds, once it has left its quick reads. */
  public int heldCount() {
    return reads.heldCount();
  }

  public RecordLimit limit() {
    return limit;
  }

  /** The most attempts that one handler has needed. A batch before them is not counted. */
  public int mostAttempts() {
    return mostAborts + 1;
  }

  /** Takes the attempt's place in the serial order, unless it takes a later one. */
  void markOrder() {
    if (Observed.ON) {
      witness.takeTicket();
    }
  }

  /** Says that another packet joins the batch. */
  public void noteBatchGrows() {
    if (Observed.ON && witness.wantsBlame()) {
      leaveQuickMode();
      Inquest.markOutlived(reads.parts());
    }
  }

  /**
   * Ends the attempt by making its writes visible.
   *
   * @return false if it is doomed or meets a conflict; the caller must then {@link #rollBack}
   */
  public boolean commit() {
    leaveQuickMode();
    markOrder();
    if (isDoomed() || !commit.tryCommit(hasTurn() ? VersionWord.PINNED : 0)) {
      return false;
    }
    if (Observed.ON) {
      witness.ended(/* committed= */ true);
    }
    end();
    return true;
  }

  /**
   * Commits an attempt that has only read records, as most do. False changes nothing, and says
   * nothing: the caller goes on to {@link #commitIfQuick} or {@link #commit}.
   *
   * @param all {@link #quickReads}, which the caller keeps in a final field for the JIT's sake
   */
  public boolean commitIfOnlyRead(@Nullable QuickPart all) {
    markOrder();
    if (marks != 0 || all == null) {
      return marks == 0;
    }
    long read = taken;
    if (read != 0) {
      if (all.changed(read) != 0) {
        return false;
      }
      VarHandle.loadLoadFence();
      if (!all.areCurrent(read)) {
        return false;
      }
      taken = 0;
    }
    if (Observed.ON) {
      witness.ended(/* committed= */ true);
    }
    return true;
  }

  /**
   * Whether the attempt has used nothing shared and had no effect, so there is nothing to commit.
   */
  public boolean isUntouched() {
    return (marks | taken) == 0;
  }

  /**
   * As {@link #commitIfOnlyRead}, for an attempt that has read only quickly, whatever it has
   * changed.
   */
  public boolean commitIfQuick(@Nullable QuickPart all) {
    // Only the general way can say which line is to blame for a conflict.
    if (!isQuick() || (Observed.ON && witness.wantsBlame())) {
      return false;
    }
    markOrder();
    if (all != null && taken != 0 && !commit.tryCommitQuickly(all)) {
      return false;
    }
    if (Observed.ON) {
      witness.ended(/* committed= */ true);
    }
    taken = 0;
    rewritten = 0;
    marks = 0;
    return true;
  }

  /**
   * Judges an attempt that threw, or that did not commit if {@code thrown} is null. A failure
   * counts as the handler's own only if its reads are still current, and takes its place in the
   * serial order here.
   *
   * @return the failure; or null after a conflict, when the handler should run again
   */
  public @Nullable Throwable judge(@Nullable Throwable thrown) {
    if (thrown != null || isDoomed()) {
      leaveQuickMode();
      markOrder();
      if (!hasMetConflict() && reads.allCurrent()) {
        return failure(thrown);
      }
    }
    if (Observed.ON && witness.blamer != null) {
      Inquest.blame(reads.parts(), witness.blamer);
    }
    return null;
  }

  /** Ends the attempt with no effect. Wherever it was cut short, no lock, pin or ticket stays. */
  public void rollBack() {
    commit.releaseLocks();
    if (Observed.ON) {
      witness.ended(/* committed= */ false);
    }
    end();
  }

  private void end() {
    if (ticket.isDrawn()) {
      passTurn();
    }
    rechecked = 0;
    pinsAll = false;
    limit.reset();
    reset();
  }

  /** Prepares the next attempt, after this many have been rolled back for conflicts. */
  public void prepareRetry(int aborts) {
    mostAborts = Math.max(mostAborts, aborts);
    if (needsTurn || aborts >= OPTIMISTIC_ATTEMPTS) {
      beginAccess();
      ticket.await();
      needsTurn = false;
    } else {
      // Cores wait for different times, or two that met would meet again.
      for (int spins = (1 + (core + aborts) % 3) << (aborts - 1); spins > 0; spins--) {
        Steps.spin();
      }
    }
    settings.catchUp();
    enterEpoch();
  }

  /** Starts an attempt that cannot abort, and that holds nothing until it reads a record. */
  public void takeTurnOnFirstRead() {
    leaveQuickMode();
    pinsAll = true;
  }

  /** The version of a record that is about to be copied. */
  long versionToRead(long address) {
    if (pinsAll) {
      takeTurn();
    }
    if (hasTurn()) {
      latestPin = address;
      return VersionWord.pin(address);
    }
    return VersionWord.awaitUnlocked(address);
  }

  /** Aborts unless a record just read at this version is consistent with the earlier reads. */
  void keepSnapshot(long version) {
    if (version > Memory.getLong(seen + slotOf(version))) {
      extendSnapshot(version);
    }
  }

  /** Whether a record with this version word can be read with no waiting, pinning or rechecking. */
  boolean mayReadQuickly(long word) {
    return word <= Memory.getLong(seen + slotOf(word));
  }

  private static long slotOf(long word) {
    return (word & (VersionWord.NEXT_COMMIT - 1)) * Long.BYTES;
  }

  /** Comes after reading what may have been committed under newer settings, or in a later epoch. */
  void requireLatestSettings() {
    enterEpoch();
    if (settings.areStale()) {
      throw abort();
    }
  }

  private void extendSnapshot(long version) {
    requireLatestSettings();
    Memory.putLong(seen + slotOf(version), version);
    if (hasTurn()) {
      return;
    }
    int heldCount = heldCount();
    rechecked += heldCount;
    if (rechecked > RECHECK_ALLOWANCE + heldCount) {
      takeTurn();
    } else if (!reads.allCurrent()) {
      throw abort();
    }
  }

  public boolean hasTurn() {
    return ticket.isServed();
  }

  /** Waits for the turn, and pins what has been read. Aborts if some of that has changed. */
  public void takeTurn() {
    beginAccess();
    if (hasTurn()) {
      return;
    }
    ticket.await();
    needsTurn = !reads.pinAll() || settings.areStale();
    if (needsTurn) {
      throw abort();
    }
  }

  private void passTurn() {
    if (hasTurn()) {
      reads.unpinAll();
      if (latestPin != 0) {
        VersionWord.unpin(latestPin);
        latestPin = 0;
      }
    }
    ticket.pass();
  }
}

package dev.nfork.internal.tx;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.settings.Parameter;
import dev.nfork.internal.text.SettingType;
import java.util.Arrays;

/**
 * One core's transaction over shared records, reused for every handler that the core runs.
 *
 * <p><b>Reads</b> copy a record between two looks at its version word, and write nothing shared.
 * <b>Writes</b> stay in the copies. <b>Commit</b> finds the copies that changed, try-locks their
 * records, checks that the other reads are current, writes, and unlocks with a new version.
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
public final class Transaction {
  /** The most attempts that one handler makes before the one that cannot abort. */
  public static final int OPTIMISTIC_ATTEMPTS = 6;

  public static final int MAX_CORES = VersionWord.MAX_CORES;

  public static final Parameter<Integer> MAX_RECORDS =
      new Parameter<>(
          "transaction.maxRecords",
          SettingType.range(64, 1 << 24),
          "4096",
          "The most shared records that one handler may read or write.");

  /** A large transaction that is rechecked this much takes the turn, which keeps it linear. */
  private static final int RECHECK_ALLOWANCE = 8192;

  private static final int SPINS_BEFORE_YIELD = 200;

  private final int core;
  private final Turn turn;
  private final int maxRecords;
  private final long[] seen = new long[VersionWord.MAX_CORES];

  private Records<?>[] enrolled = {};

  /** The ids of the enrolled that this attempt has used. */
  private int[] active = {};

  private int activeCount;
  private int heldCount;
  private int rechecked;
  private boolean doomed;
  private boolean hasTurn;
  private boolean needsTurn;
  private long nowNanos;

  public Transaction(int core, Turn turn, int maxRecords) {
    this.core = core;
    this.turn = turn;
    this.maxRecords = maxRecords;
    seen[core] = VersionWord.initial(core);
  }

  /** The time at which the running handler happens. */
  public long nowNanos() {
    return nowNanos;
  }

  public void setNowNanos(long nowNanos) {
    this.nowNanos = nowNanos;
  }

  /** Whether the attempt met a conflict, so that whatever it threw is no fault of the handler's. */
  public boolean isDoomed() {
    return doomed;
  }

  /**
   * Ends the attempt by making its writes visible.
   *
   * @return false after a conflict; the caller must then {@link #rollBack}
   */
  public boolean commit() {
    return activeCount == 0 ? !hasTurn || end() : !doomed && commitRecords() && end();
  }

  /** Ends the attempt with no effect. */
  public void rollBack() {
    end();
  }

  /** Prepares the next attempt, after this many have been rolled back for conflicts. */
  public void prepareRetry(int aborts) {
    if (needsTurn || aborts >= OPTIMISTIC_ATTEMPTS) {
      takeTurn();
      return;
    }
    // Cores wait for different times, or two that met would meet again.
    for (int spins = (1 + (core + aborts) % 3) << (aborts - 1); spins > 0; spins--) {
      Thread.onSpinWait();
    }
  }

  private boolean commitRecords() {
    int writes = 0;
    for (int i = 0; i < activeCount; i++) {
      int marked = enrolled[active[i]].markWrites();
      if (marked < 0) {
        return false;
      }
      writes += marked;
    }
    return writes == 0 || commitWrites();
  }

  private boolean commitWrites() {
    long pin = hasTurn ? VersionWord.PINNED : 0;
    int locked = 0;
    while (locked < activeCount && enrolled[active[locked]].tryLockWrites(pin)) {
      locked++;
    }
    boolean valid = locked == activeCount;
    for (int i = 0; valid && i < activeCount; i++) {
      valid = enrolled[active[i]].readsCurrent();
    }
    if (!valid) {
      for (int i = 0; i < locked; i++) {
        enrolled[active[i]].unlockWrites();
      }
      return false;
    }
    seen[core] += VersionWord.NEXT_COMMIT;
    for (int i = 0; i < activeCount; i++) {
      enrolled[active[i]].publishWrites(seen[core]);
    }
    return true;
  }

  private boolean end() {
    if (hasTurn) {
      passTurn();
    }
    for (int i = 0; i < activeCount; i++) {
      enrolled[active[i]].clear();
    }
    activeCount = 0;
    heldCount = 0;
    rechecked = 0;
    doomed = false;
    return true;
  }

  int enrol(Records<?> records) {
    int id = enrolled.length;
    enrolled = Arrays.copyOf(enrolled, id + 1);
    enrolled[id] = records;
    active = new int[id + 1];
    return id;
  }

  /** Counts one more held record. */
  void admit(int id, boolean isFirstThere) {
    if (heldCount == maxRecords) {
      throw tooManyRecords();
    }
    heldCount++;
    if (isFirstThere) {
      activate(id);
    }
  }

  void activate(int id) {
    active[activeCount++] = id;
  }

  void dismiss() {
    heldCount--;
  }

  private IllegalStateException tooManyRecords() {
    return new IllegalStateException(
        "one handler used more than %d shared records; do less at a time, or raise --set %s"
            .formatted(maxRecords, MAX_RECORDS.name()));
  }

  /** The version of a record that is about to be copied. */
  long versionToRead(long address) {
    if (hasTurn) {
      return pin(address);
    }
    long word = Memory.getLongVolatile(address);
    return (word & VersionWord.LOCKED) == 0 ? word & ~VersionWord.PINNED : awaitUnlocked(address);
  }

  long awaitUnlocked(long address) {
    for (int waits = 0; ; waits++) {
      long word = Memory.getLongVolatile(address);
      if ((word & VersionWord.LOCKED) == 0) {
        return word & ~VersionWord.PINNED;
      }
      pause(waits);
    }
  }

  /** Aborts unless a record just read at this version is consistent with the earlier reads. */
  void keepSnapshot(long version) {
    if (version > seen[VersionWord.coreOf(version)]) {
      extendSnapshot(version);
    }
  }

  private void extendSnapshot(long version) {
    seen[VersionWord.coreOf(version)] = version;
    if (hasTurn) {
      return;
    }
    rechecked += heldCount;
    if (rechecked > RECHECK_ALLOWANCE + heldCount) {
      takeTurn();
      return;
    }
    for (int i = 0; i < activeCount; i++) {
      if (!enrolled[active[i]].allCurrent()) {
        throw abort();
      }
    }
  }

  Abort abort() {
    doomed = true;
    return Abort.SIGNAL;
  }

  /** Waits for the turn, and pins what has been read. Aborts if some of that has changed. */
  void takeTurn() {
    if (hasTurn) {
      return;
    }
    long ticket = turn.takeTicket();
    for (int waits = 0; !turn.isServing(ticket); waits++) {
      pause(waits);
    }
    hasTurn = true;
    needsTurn = false;
    for (int i = 0; i < activeCount; i++) {
      if (!enrolled[active[i]].pinAll()) {
        needsTurn = true;
        throw abort();
      }
    }
  }

  private void passTurn() {
    for (int i = 0; i < activeCount; i++) {
      enrolled[active[i]].unpinAll();
    }
    hasTurn = false;
    turn.pass();
  }

  /** Pins a record, and returns its version. Any pin already there is this transaction's. */
  long pin(long address) {
    while (true) {
      long version = awaitUnlocked(address);
      long pinned = version | VersionWord.PINNED;
      if (Memory.compareAndSetLong(address, version, pinned)
          || Memory.getLongVolatile(address) == pinned) {
        return version;
      }
    }
  }

  void unpin(long address) {
    long word = Memory.getLongVolatile(address);
    if ((word & VersionWord.PINNED) != 0) {
      Memory.putLongRelease(address, word & ~VersionWord.PINNED);
    }
  }

  /** Yields in the end, as the core being waited for may have lost its CPU. */
  @SuppressWarnings("ThreadPriorityCheck") // Only speed depends on it.
  private void pause(int waits) {
    if (waits < SPINS_BEFORE_YIELD) {
      Thread.onSpinWait();
    } else {
      Thread.yield();
    }
  }
}

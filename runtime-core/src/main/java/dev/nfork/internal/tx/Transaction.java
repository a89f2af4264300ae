package dev.nfork.internal.tx;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.observe.Observed;
import dev.nfork.internal.observe.Steps;
import dev.nfork.internal.settings.Parameter;
import dev.nfork.internal.text.SettingType;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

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

  /** The {@link #position} of a handler that has no packet. */
  public static final int NO_PACKET = -1;

  public static final int MAX_CORES = VersionWord.MAX_CORES;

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

  private final int core;
  private final Turn turn;
  private int maxRecords;
  private final OffHeap memory;

  /**
   * The address of a table with the newest version seen from each core. It is indexed by a
   * version's low bits, flags too, and holds -1 where a flag is set.
   */
  private final long seen;

  /** Whether the reads so far are all in {@link QuickReads}. */
  private boolean quick = true;

  private @Nullable QuickReads<?> quickReads;

  private RecordSet<?>[] enrolled = {};

  /** Bit {@code i % 64} is set if this attempt may have used {@code enrolled[i]}. */
  private long active;

  /** Whether the attempt has done more than read quickly. */
  private boolean unusual;

  private int rechecked;
  private int mostAborts;
  private boolean doomed;
  private boolean hasTurn;
  private boolean needsTurn;
  private long nowNanos;
  private int position = NO_PACKET;

  public Transaction(int core, Turn turn, int maxRecords, OffHeap memory) {
    this.core = core;
    witness = new Witness(core);
    this.turn = turn;
    this.maxRecords = maxRecords;
    this.memory = memory;
    seen = memory.allocate(SEEN_BYTES);
    for (long version = 0; version < VersionWord.NEXT_COMMIT; version++) {
      boolean flagged = (version & (VersionWord.LOCKED | VersionWord.PINNED)) != 0;
      Memory.putLong(seen + slotOf(version), flagged ? -1 : version);
    }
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

  /**
   * Whether an attempt that threw has met no conflict. Then the failure is the handler's own, and
   * takes its place in the serial order here.
   */
  public boolean isValid() {
    leaveQuickMode();
    markOrder();
    return !doomed && allCurrent();
  }

  /** Takes the attempt's place in the serial order, unless it takes a later one. */
  void markOrder() {
    if (Observed.ON) {
      witness.takeTicket();
    }
  }

  /** All that this core's structures are made of. */
  public List<RecordSet<?>> recordSets() {
    return List.of(enrolled);
  }

  /** The most attempts that one handler has needed. A batch before them is not counted. */
  public int mostAttempts() {
    return mostAborts + 1;
  }

  /** Says that another packet joins the batch. */
  public void noteBatchGrows() {
    if (Observed.ON && witness.wantsBlame()) {
      leaveQuickMode();
      Inquest.markOutlived(enrolled);
    }
  }

  /** Says that the attempt, which has not been rolled back yet, met a conflict. */
  public void noteConflict() {
    if (Observed.ON && witness.wantsBlame()) {
      Inquest.blame(enrolled, witness);
    }
  }

  boolean hasTurn() {
    return hasTurn;
  }

  /**
   * Ends the attempt by making its writes visible.
   *
   * @return false after a conflict; the caller must then {@link #rollBack}
   */
  public boolean commit() {
    leaveQuickMode();
    markOrder();
    if (doomed || !commitRecords()) {
      return false;
    }
    end();
    return true;
  }

  /**
   * Commits an attempt that has only read records, as most do. False changes nothing, and says
   * nothing: the caller goes on to {@link #commit}.
   *
   * @param all {@link #quickReads}, which the caller keeps in a final field for the JIT's sake
   */
  public boolean commitIfOnlyRead(@Nullable QuickReads<?> all) {
    markOrder();
    if (unusual || all == null) {
      return !unusual;
    }
    if (!all.areOnlyRead()) {
      return false;
    }
    all.clearAll();
    return true;
  }

  /** The first of the chain, once the NF's structures have been made. */
  public @Nullable QuickReads<?> quickReads() {
    return quickReads;
  }

  /** Returns the one that was added before. */
  @Nullable QuickReads<?> addQuickReads(QuickReads<?> reads) {
    QuickReads<?> before = quickReads;
    quickReads = reads;
    return before;
  }

  /** From here to the attempt's end, every read is in its {@link RecordSet}. */
  void leaveQuickMode() {
    if (quick) {
      quick = false;
      unusual = true;
      for (QuickReads<?> reads = quickReads; reads != null; reads = reads.next) {
        reads.spill();
      }
    }
  }

  /** Keeps {@link #commitIfOnlyRead} from committing an attempt that has other effects. */
  public void markUnusual() {
    unusual = true;
  }

  /** The next of the enrolled that may have been used, or -1. */
  private int next(int after) {
    int from = after + 1;
    int found = from + Long.numberOfTrailingZeros(Long.rotateRight(active, from));
    return active != 0 && found < enrolled.length ? found : -1;
  }

  /** Ends the attempt with no effect. */
  public void rollBack() {
    end();
  }

  /** Prepares the next attempt, after this many have been rolled back for conflicts. */
  public void prepareRetry(int aborts) {
    mostAborts = Math.max(mostAborts, aborts);
    if (needsTurn || aborts >= OPTIMISTIC_ATTEMPTS) {
      takeTurn();
      return;
    }
    // Cores wait for different times, or two that met would meet again.
    for (int spins = (1 + (core + aborts) % 3) << (aborts - 1); spins > 0; spins--) {
      Steps.spin();
    }
  }

  private boolean commitRecords() {
    int writes = 0;
    for (int i = next(-1); i >= 0; i = next(i)) {
      int marked = enrolled[i].markWrites();
      if (marked < 0) {
        return false;
      }
      writes += marked;
    }
    return writes == 0 || commitWrites();
  }

  private boolean commitWrites() {
    long pin = hasTurn ? VersionWord.PINNED : 0;
    int refused = next(-1);
    while (refused >= 0 && enrolled[refused].tryLockWrites(pin)) {
      refused = next(refused);
    }
    boolean valid = refused < 0;
    markOrder();
    for (int i = next(-1); valid && i >= 0; i = next(i)) {
      valid = enrolled[i].readsCurrent();
    }
    if (!valid) {
      for (int i = next(-1); i != refused; i = next(i)) {
        enrolled[i].unlockWrites();
      }
      return false;
    }
    long own = seen + slotOf(VersionWord.initial(core));
    long version = Memory.getLong(own) + VersionWord.NEXT_COMMIT;
    Memory.putLong(own, version);
    for (int i = next(-1); i >= 0; i = next(i)) {
      enrolled[i].publishWrites(version);
    }
    return true;
  }

  private void end() {
    if (hasTurn) {
      passTurn();
    }
    for (int i = next(-1); i >= 0; i = next(i)) {
      enrolled[i].clear();
    }
    active = 0;
    rechecked = 0;
    doomed = false;
    unusual = false;
    quick = true;
    if (quickReads != null) {
      quickReads.clearAll();
    }
  }

  /** Returns the bit with which the records {@link #activate} themselves. */
  long enrol(RecordSet<?> records) {
    int id = enrolled.length;
    enrolled = Arrays.copyOf(enrolled, id + 1);
    enrolled[id] = records;
    return 1L << id;
  }

  /** Changes how many records a handler may hold, and returns the old limit. */
  public int limitRecords(int most) {
    int old = maxRecords;
    maxRecords = most;
    return old;
  }

  /** Whether work that could be left for later should be. */
  public boolean isHalfFull() {
    return heldCount() >= maxRecords / 2;
  }

  /** Throws if the transaction may hold no more records. */
  void checkLimit() {
    if (heldCount() >= maxRecords) {
      throw tooManyRecords();
    }
  }

  /** How many records the attempt holds, once it has left its quick reads. */
  public int heldCount() {
    int count = 0;
    for (int i = next(-1); i >= 0; i = next(i)) {
      count += enrolled[i].heldCount();
    }
    return count;
  }

  void activate(long bit) {
    active |= bit;
  }

  OffHeap memory() {
    return memory;
  }

  private IllegalStateException tooManyRecords() {
    return new IllegalStateException(
        "one handler used more than %d shared records; do less at a time, or raise --set %s"
            .formatted(maxRecords, MAX_RECORDS.name()));
  }

  /** The version of a record that is about to be copied. */
  long versionToRead(long address) {
    if (hasTurn) {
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

  private void extendSnapshot(long version) {
    Memory.putLong(seen + slotOf(version), version);
    if (hasTurn) {
      return;
    }
    int heldCount = heldCount();
    rechecked += heldCount;
    if (rechecked > RECHECK_ALLOWANCE + heldCount) {
      takeTurn();
    } else if (!allCurrent()) {
      throw abort();
    }
  }

  private boolean allCurrent() {
    for (int i = next(-1); i >= 0; i = next(i)) {
      if (!enrolled[i].allCurrent()) {
        return false;
      }
    }
    return true;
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
    leaveQuickMode();
    turn.await();
    hasTurn = true;
    needsTurn = false;
    for (int i = next(-1); i >= 0; i = next(i)) {
      if (!enrolled[i].pinAll()) {
        needsTurn = true;
        throw abort();
      }
    }
  }

  private void passTurn() {
    for (int i = next(-1); i >= 0; i = next(i)) {
      enrolled[i].unpinAll();
    }
    hasTurn = false;
    turn.pass();
  }
}

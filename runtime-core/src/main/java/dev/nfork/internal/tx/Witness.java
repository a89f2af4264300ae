package dev.nfork.internal.tx;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.observe.Here;
import dev.nfork.internal.observe.Sites;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * What one observed core notes of its transactions: their place in the serial order, and who was to
 * blame for each abort.
 *
 * <p>A core keeps its latest writes and pins in a small table of its own. Other cores read that
 * only after an abort, and without a lock, so a rare entry is missed or mixed up.
 */
public final class Witness {
  /** Told of each abort, on the core that had it. */
  public interface Listener {

    void aborted(Diagnosis diagnosis, int index, Blame blame);
  }

  /** The sites are those of {@link Sites}; an assignment of 0 is none. Reused for each abort. */
  public static final class Blame {
    public int abortedSite;
    public int winnerSite;
    public int assignmentSite;

    public boolean sameOperand;
    public boolean valueChanged;
    public boolean onlyBatching;
  }

  private static final int ENTRIES = 256;
  private static final int ADDRESS = 0;
  private static final int OPERAND = 1;
  private static final int SITES = 2;
  private static final int VERSION = 3;
  private static final int WORDS = 4;

  /** Set in the address of an entry that is for a pin. */
  private static final long PIN = 1;

  private static final long ANY_VERSION = -1;

  public final Here here = Sites.here();

  History history = History.NONE;

  private final int core;
  private final Blame blame = new Blame();

  /** Every core's table. */
  private long[][] tables = {};

  private long[] own = {};
  private @Nullable Listener listener;
  private @Nullable AtomicLong tickets;
  private long ticket;
  private long operand;
  private int reads;

  Witness(int core) {
    this.core = core;
  }

  /** The tables that the witnesses of one run share. */
  public static long[][] newTables(int cores) {
    return new long[cores][ENTRIES * WORDS];
  }

  public void blameWith(long[][] tables, Listener listener) {
    this.tables = tables;
    this.listener = listener;
    own = tables[core];
  }

  public void stopBlaming() {
    listener = null;
  }

  /** Numbers the transactions of all cores from one counter. */
  public void orderWith(AtomicLong tickets) {
    this.tickets = tickets;
  }

  public void recordIn(History history) {
    this.history = history;
  }

  /** The place in the serial order of the last commit, validation or copy of a committed value. */
  public long ticket() {
    return ticket;
  }

  /** Says which key the running operation is about. */
  public void setOperand(long operand) {
    this.operand = operand;
  }

  void takeTicket() {
    if (tickets != null) {
      ticket = tickets.incrementAndGet();
    }
  }

  int nextRead() {
    return ++reads;
  }

  void noteRead(Touch touch, int site, int order) {
    touch.order = order;
    touch.readSite = site;
    touch.readOperand = operand;
    touch.writeSite = Touch.NO_SITE;
    touch.failed = false;
    touch.outlived = false;
  }

  void noteWrite(Touch touch) {
    touch.writeSite = here.call;
    touch.writeOperand = operand;
  }

  /** Tells other cores who has locked or pinned a record. */
  void announce(Held<?> record, boolean pinned, boolean valueChanged, int stateSlot) {
    if (listener != null) {
      Touch touch = record.touch;
      boolean byRead = touch.writeSite == Touch.NO_SITE;
      long tag = record.address() | (pinned ? PIN : 0);
      int at = entryOf(tag);
      own[at + ADDRESS] = tag;
      own[at + VERSION] = record.version();
      own[at + OPERAND] = byRead ? touch.readOperand : touch.writeOperand;
      own[at + SITES] =
          (long) (byRead ? touch.readSite : touch.writeSite) << 32
              | (valueChanged ? (long) here.assignments[stateSlot] << 1 | 1 : 0);
    }
  }

  public boolean wantsBlame() {
    return listener != null;
  }

  void blame(Diagnosis diagnosis, Held<?> record) {
    long word = Memory.getLongVolatile(record.address());
    boolean rewritten = (word & ~VersionWord.PINNED & ~VersionWord.LOCKED) != record.version();
    // A lock or a pin does not name its holder, so then any core that has been here will do.
    int first = rewritten ? VersionWord.coreOf(word) : core + 1;
    long tag =
        record.address()
            | (!rewritten && record.written && (word & VersionWord.LOCKED) == 0 ? PIN : 0);
    int winner = coreWith(tag, first, record.version());
    if (winner < 0 && rewritten) {
      // The commit that replaced our version has been followed by others.
      winner = coreWith(tag, first, ANY_VERSION);
    }
    if (winner < 0) {
      tag ^= PIN;
      winner = coreWith(tag, first, ANY_VERSION);
    }
    int at = entryOf(tag);
    Touch touch = record.touch;
    long sites = winner < 0 ? (long) touch.readSite << 32 : tables[winner][at + SITES];
    blame.abortedSite = touch.readSite;
    blame.winnerSite = (int) (sites >>> 32);
    blame.assignmentSite = (int) sites >>> 1;

    blame.sameOperand = winner >= 0 && tables[winner][at + OPERAND] == touch.readOperand;
    blame.valueChanged = (sites & 1) != 0;
    blame.onlyBatching = touch.outlived;
    Objects.requireNonNull(listener).aborted(diagnosis, record.index, blame);
  }

  private int coreWith(long tag, int first, long version) {
    for (int step = 0; step < tables.length; step++) {
      int other = (first + step) % tables.length;
      if (other != core
          && tables[other][entryOf(tag) + ADDRESS] == tag
          && (version == ANY_VERSION || tables[other][entryOf(tag) + VERSION] == version)) {
        return other;
      }
    }
    return -1;
  }

  private static int entryOf(long address) {
    return (int) ((address * 0x9E3779B97F4A7C15L) >>> Long.numberOfLeadingZeros(ENTRIES - 1))
        * WORDS;
  }
}

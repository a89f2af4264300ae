package dev.nfork.internal.tx;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How the running attempt stands: whether it has only read quickly, and whether it is doomed. This
 * is {@link Transaction}'s superclass, so that the packet path loads no pointer to reach it.
 *
 * <p>A conflict dooms an attempt, and so does any throwable that leaves a structure's method. Every
 * such method catches it, adds {@link #DOOMED} to {@link #marks}, calls {@link #doom}, and
 * rethrows.
 *
 * <p>The mark is set by hand because, once the stack has overflowed, any call may overflow it
 * again. The mark alone keeps the attempt from committing and from opening a record.
 */
public abstract sealed class Attempt permits Transaction {
  /** The attempt will not commit, and each access throws. */
  public static final int DOOMED = 1;

  /** The reason is another core's commit, so the handler runs again. */
  private static final int CONFLICT = 2;

  /** It has done more than read quickly. */
  private static final int UNUSUAL = 4;

  /** All its reads are in the {@link ReadSet}, and {@link QuickReads} take no more. */
  private static final int SPILLED = 8;

  /** The holders of its values have been made to throw. */
  private static final int HOLDERS_CLOSED = 16;

  private static final int SIGNALS = 16;

  /** 0 for the usual attempt. Other classes only ever add {@link #DOOMED}. */
  public int marks;

  /** The value of {@link #taken} once reads must go the general way: only second records' bits. */
  private static final long CLOSED = 0xAAAA_AAAA_AAAA_AAAAL;

  // Sets of quick reads: those made, those with a new header word, and those that are locked.
  long taken;
  long rewritten;
  long locked;

  final ReadSet reads = new ReadSet();

  /** Null unless the run is replicated. */
  public final @Nullable Journal journal;

  /** Thrown in turn, because try-with-resources refuses to add a throwable to itself. */
  private final Abort[] signals = Stream.generate(Abort::new).limit(SIGNALS).toArray(Abort[]::new);

  private int signalled;
  private final List<QuickReads<?>> quickParts = new ArrayList<>();
  private @Nullable QuickPart quickReads;

  /** The first throwable that left a structure's method. */
  private @Nullable Throwable cause;

  Attempt(@Nullable Journal journal) {
    this.journal = journal;
  }

  /** Comes wherever this core may have learnt of something that a later epoch did. */
  public final void enterEpoch() {
    if (journal != null) {
      journal.catchUp();
    }
  }

  /** Those of all structures, once they have been made. */
  public final @Nullable QuickPart quickReads() {
    if (quickReads == null && !quickParts.isEmpty()) {
      quickReads = QuickPart.of(quickParts);
    }
    return quickReads;
  }

  /** The bits for one more structure, or 0 when the word is full. */
  final long nextQuickBits() {
    return quickParts.size() < Long.SIZE / 2 ? 3L << (2 * quickParts.size()) : 0;
  }

  void addQuickReads(QuickReads<?> added) {
    if (added.bits != 0) {
      quickParts.add(added);
      quickReads = null;
    }
  }

  /** Whether all that it has read, it has read quickly, and it is not doomed. */
  final boolean isQuick() {
    return (marks & ~UNUSUAL) == 0;
  }

  /** Keeps {@link Transaction#commitIfOnlyRead} from committing an attempt with other effects. */
  public final void markUnusual() {
    marks |= UNUSUAL;
  }

  /** From here to the attempt's end, every read is in its {@link RecordSet}. */
  final void leaveQuickMode() {
    if ((marks & SPILLED) == 0) {
      marks |= UNUSUAL;
      for (long firsts = taken & ~CLOSED; firsts != 0; firsts &= firsts - 1) {
        quickParts.get(Long.numberOfTrailingZeros(firsts) / 2).spill(taken);
      }
      taken = CLOSED;
      marks |= SPILLED;
    }
  }

  /** Comes before every access that is not a quick read. */
  final void beginAccess() {
    if ((marks & (SPILLED | DOOMED)) != SPILLED) {
      throwIfDoomed();
      leaveQuickMode();
    }
  }

  public final void throwIfDoomed() {
    if (isDoomed()) {
      throw signal();
    }
  }

  final boolean isDoomed() {
    return (marks & DOOMED) != 0;
  }

  /** Closes the ways to state that do not look at the mark, and keeps what to report. */
  public final void doom(Throwable thrown) {
    marks |= DOOMED;
    if (cause == null && !(thrown instanceof Abort)) {
      cause = thrown;
    }
    leaveQuickMode();
    if ((marks & HOLDERS_CLOSED) == 0) {
      reads.closeHolders();
      marks |= HOLDERS_CLOSED;
    }
  }

  /** Dooms the attempt for a conflict, and returns what to throw. */
  final Abort abort() {
    marks |= DOOMED | CONFLICT;
    return signal();
  }

  private Abort signal() {
    return signals[signalled++ & (SIGNALS - 1)];
  }

  final boolean hasMetConflict() {
    return (marks & CONFLICT) != 0;
  }

  /** What to report of an attempt that met no conflict, given what its handler threw, if any. */
  final Throwable failure(@Nullable Throwable thrown) {
    if (thrown != null && !(thrown instanceof Abort)) {
      return thrown;
    }
    // Only an overflow can have kept the cause from being noted.
    return cause != null ? cause : new StackOverflowError("in a structure's method");
  }

  /** Readies this for the next attempt. */
  final void reset() {
    reads.clear();
    taken = 0;
    rewritten = 0;
    if (cause != null) {
      cause = null;
    }
    marks = 0;
  }
}

package dev.nfork.internal.structures;

import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.Timer;
import dev.nfork.internal.tables.Row;
import dev.nfork.internal.text.Quantities;
import dev.nfork.internal.tx.Held;
import dev.nfork.internal.tx.QuickReads;
import dev.nfork.internal.tx.RecordSet;
import dev.nfork.internal.tx.Transaction;

/**
 * Records that are taken, refreshed, and freed or expired: an allocator's indexes, or a map's
 * entries. As a {@link Timer}, it expires those of its own core's pools.
 */
final class Leases<V> implements Timer {
  /** The header words that this class owns; a map's key follows them. */
  static final int WORDS = 2;

  static final int NONE = Pools.NONE;

  /** For a refresh that keeps the lease's timeout. */
  static final long SAME_TIMEOUT = 0;

  /**
   * When the lease ends; 0 while the slot is free. It is first, so that it can be written quickly.
   */
  static final int DEADLINE = 0;

  /** The lease's own timeout; while the slot is free, its link in the pool. */
  static final int TIMEOUT = 1;

  /** What the structure does about a lease that has timed out. */
  interface Owner<V> {
    /** Ends the lease with {@link Leases#free}, and then calls the user's method if asked to. */
    void expire(Held<V> slot, boolean callUser);

    /** Loads what else ending the lease at an address will read. The caller must use the result. */
    default long touchForExpiry(long address) {
      return 0;
    }
  }

  final Transaction transaction;
  private final int core;
  final Partition partition;
  final RecordSet<V> slots;
  private final Pools pools;
  final DeadlineHints hints;
  final Owner<V> owner;
  private long timeoutNanos;
  private long refreshIntervalNanos;
  private final int[] batch = new int[Timer.MANY];

  @SuppressWarnings("UnusedVariable") // It keeps the loads from being optimised away.
  private long touched;

  Leases(Core core, String name, Partition partition, RecordSet<V> slots, Owner<V> owner) {
    this.transaction = core.transaction();
    this.core = core.index();
    this.partition = partition;
    this.slots = slots;
    this.owner = owner;
    pools = new Pools(core, name, partition, slots, TIMEOUT);
    hints = new DeadlineHints(core, name, partition.positionsPerCore());
    core.follow(
        settings -> {
          timeoutNanos = settings.getNanos(name + Parameters.TIMEOUT);
          refreshIntervalNanos = settings.getNanos(name + Parameters.REFRESH_INTERVAL);
        });
    core.addTimer(this);
  }

  Pools pools() {
    return pools;
  }

  /** Starts the lease of an index just taken from the pools. */
  Held<V> start(int index) {
    Held<V> slot = slots.open(index);
    restart(slot, timeoutNanos);
    return slot;
  }

  void free(Held<V> slot) {
    slot.setWord(DEADLINE, 0);
    pools.give(slot.index());
  }

  /** Whether the slot is taken, even if overdue. */
  boolean isTaken(Held<V> slot) {
    return slot.word(DEADLINE) != 0;
  }

  /** Whether the slot is taken and not overdue. */
  boolean isLive(Held<V> slot) {
    return slot.word(DEADLINE) > transaction.nowNanos();
  }

  /** As {@link #isLive}, by words that nothing has vouched for. */
  static boolean seemsLive(long address, long nowNanos) {
    return QuickReads.wordAt(address, DEADLINE) > nowNanos;
  }

  /** Whether the lease is live and a {@link #refresh} would change nothing, likewise. */
  boolean seemsFresh(long address, long newTimeoutNanos) {
    long timeout = QuickReads.wordAt(address, TIMEOUT);
    long left = QuickReads.wordAt(address, DEADLINE) - transaction.nowNanos();
    return left > 0
        && timeout - left < refreshIntervalNanos
        && (newTimeoutNanos == SAME_TIMEOUT || newTimeoutNanos == timeout);
  }

  /** The deadline that a refresh would give, likewise; or 0 if it would change more than that. */
  long seemingRenewal(long address, long newTimeoutNanos) {
    long timeout = QuickReads.wordAt(address, TIMEOUT);
    boolean isPlain =
        seemsLive(address, transaction.nowNanos())
            && (newTimeoutNanos == SAME_TIMEOUT || newTimeoutNanos == timeout);
    return isPlain ? transaction.nowNanos() + timeout : 0;
  }

  /** Refreshes a live lease. A core whose clock is behind never shortens it. */
  void refresh(Held<V> slot, long newTimeoutNanos) {
    long timeout = slot.word(TIMEOUT);
    if (newTimeoutNanos != SAME_TIMEOUT && newTimeoutNanos != timeout) {
      restart(slot, newTimeoutNanos);
    } else if (transaction.nowNanos() + timeout - slot.word(DEADLINE) >= refreshIntervalNanos) {
      slot.setWord(DEADLINE, transaction.nowNanos() + timeout);
    }
  }

  /** Gives a live lease another timeout, counted from its last refresh. */
  void retime(Held<V> slot, long timeout) {
    restart(
        slot,
        timeout,
        Row.retimed(slot.word(DEADLINE), slot.word(TIMEOUT), timeout, transaction.nowNanos()));
  }

  private void restart(Held<V> slot, long timeout) {
    restart(slot, timeout, transaction.nowNanos() + timeout);
  }

  private void restart(Held<V> slot, long timeout, long deadline) {
    slot.setWord(TIMEOUT, timeout);
    if (timeout == Quantities.FOREVER_NANOS) {
      slot.setWord(DEADLINE, DeadlineHints.NEVER);
      return;
    }
    slot.setWord(DEADLINE, deadline);
    int index = slot.index();
    hints.bringForward(partition.coreOf(index), partition.positionOf(index), deadline);
  }

  /**
   * An overdue lease from any core's pools that the timers have not reached, or {@link #NONE}. It
   * corrects out-of-date hints on its way, until half of the transaction's room is used.
   */
  int findOverdue() {
    for (int step = 0; step < partition.cores(); step++) {
      int other = (core + step) % partition.cores();
      for (int due = firstDue(other); due != NONE; due = firstDue(other)) {
        if (correctHint(due)) {
          return due;
        }
        if (transaction.limit().isHalfUsed()) {
          return NONE;
        }
      }
    }
    return NONE;
  }

  @Override
  public long dueNanos() {
    return hints.peekEarliest(core);
  }

  @Override
  public void fire(boolean callUser) {
    int index = firstDue(core);
    if (index != NONE && correctHint(index)) {
      owner.expire(slots.open(index), callUser);
    }
  }

  /**
   * Together they share their pool and their tree's upper nodes, and their cache misses overlap.
   */
  @Override
  public void fireMany() {
    int count = hints.findDue(core, transaction.nowNanos(), batch);
    long sum = 0;
    for (int i = 0; i < count; i++) {
      batch[i] = partition.indexAt(core, batch[i]);
    }
    for (int i = 0; i < count; i++) {
      sum += slots.peekWord(batch[i], DEADLINE);
    }
    for (int i = 0; i < count; i++) {
      sum += owner.touchForExpiry(slots.address(batch[i]));
    }
    touched = sum;
    for (int i = 0; i < count && (i == 0 || !transaction.limit().isHalfUsed()); i++) {
      if (correctHint(batch[i])) {
        owner.expire(slots.open(batch[i]), /* callUser= */ true);
      }
    }
  }

  private int firstDue(int ofCore) {
    int position = hints.firstDue(ofCore, transaction.nowNanos());
    return position < 0 ? NONE : partition.indexAt(ofCore, position);
  }

  /** Corrects a hint that is due. Returns true if the lease is overdue; the caller must end it. */
  private boolean correctHint(int index) {
    Held<V> slot = slots.open(index);
    boolean live = isLive(slot);
    long hint = live ? slot.word(DEADLINE) : DeadlineHints.NEVER;
    hints.set(partition.coreOf(index), partition.positionOf(index), hint);
    return !live && isTaken(slot);
  }
}

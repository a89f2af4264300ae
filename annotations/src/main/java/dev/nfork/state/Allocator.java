package dev.nfork.state;

import java.time.Duration;

/**
 * Hands out the indexes from 0 to {@code capacity() - 1}, each to one owner at a time. Each core
 * takes from a pool of its own, and from the richest when that is empty. With a timeout, an index
 * that is not refreshed is freed, and the {@link dev.nfork.OnExpiry} method is told.
 */
public interface Allocator {
  /** What {@code allocate} returns when every index is taken. */
  int NONE = -1;

  /** A free index, or {@link #NONE}. */
  int allocate();

  /**
   * A free index from a group if it has one, otherwise from any group, or {@link #NONE}. Group
   * {@code g} starts at index {@code g * groupSize}.
   */
  int allocate(int preferredGroup);

  /** Frees an index, and says whether it was allocated. */
  boolean free(int index);

  /** Whether an index is allocated and not past its timeout. */
  boolean isAllocated(int index);

  /**
   * Restarts an index's timeout, at most once per {@code refreshInterval}. An index past its
   * timeout expires instead.
   *
   * @return whether the index is allocated
   */
  boolean refresh(int index);

  /**
   * Gives an index a timeout of its own, and restarts it. A changed timeout applies at once.
   *
   * @return whether the index is allocated
   */
  boolean refresh(int index, Duration timeout);

  /** The number of indexes. */
  int capacity();
}

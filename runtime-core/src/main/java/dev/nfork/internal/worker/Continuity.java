package dev.nfork.internal.worker;

import dev.nfork.internal.tx.Journal;
import org.jspecify.annotations.Nullable;

/**
 * How state comes into a run, and leaves it. Core 0 calls each later method while the others wait.
 */
public interface Continuity {
  Continuity NONE = new Continuity() {};

  /** Makes the journal of one more writer, on any thread; or null, if the run is not replicated. */
  default @Nullable Journal newJournal() {
    return null;
  }

  /** Comes between the init handler and the reload handler. */
  default void restore(Crew crew) {}

  /** Comes after the reload handler, and before the first packet. */
  default void begin() {}

  /**
   * Comes after the last packet.
   *
   * @return whether the packet sets live on, and so must not expire
   */
  default boolean keep(Crew crew) {
    return false;
  }
}

package dev.nfork.internal.chain;

/**
 * All that one core of a run does. Its caller supplies the thread: {@link #step} until the ports
 * finish, {@link #expireAll}, and last {@link #exit} on core 0.
 */
public interface Lane {
  /** Does a bounded amount of work, and returns 0 if there was none. */
  int step();

  /** Whether the ports will give this core nothing more. Other cores still may. */
  boolean hasFinishedReceiving();

  boolean isInboxEmpty();

  /** Handles some of what other cores have handed over, and returns how much. */
  int takeHandedOver();

  /**
   * Whether nothing more will be handed over, given that no core steps. Until then each must go on
   * with {@link #takeHandedOver}.
   */
  boolean isSettled();

  /** Ends every set that is still live. */
  void expireAll();

  /** Drops those that still wait for others. */
  void dropFragments();

  /** Runs the exit handler, once every core has expired its sets. */
  void exit();

  /** How many received packets have been dealt with. Any thread may ask. */
  long handled();
}

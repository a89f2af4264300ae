package dev.nfork.internal.worker;

/** A transaction that has no packet. Each comes with a number, as noted. */
public enum Task {
  INIT,
  EXIT,
  /** The set's entry. */
  SET_EXPIRY,
  /** Which of the structures' timers. */
  SWEEP,
  /** The same, once the user's callback has failed. */
  SWEEP_WITHOUT_USER,
  /** Which periodic handler. */
  PERIOD
}

package dev.nfork.internal.tx;

/**
 * Unwinds a handler whose transaction cannot commit. Catching it gains nothing: the transaction
 * remembers that it is doomed.
 */
final class Abort extends Error {
  @SuppressWarnings("StaticAssignmentOfThrowable") // It has no stack trace, cause or other state.
  static final Abort SIGNAL = new Abort();

  private Abort() {
    super("transaction aborted", null, false, false);
  }
}

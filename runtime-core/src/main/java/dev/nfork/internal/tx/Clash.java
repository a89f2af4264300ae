package dev.nfork.internal.tx;

/**
 * Two operations that met on one record. Each is the name of a structure's method, or {@code
 * expiry}.
 *
 * @param aborted the one whose attempt was undone, or that had to fetch the record again
 * @param winner the one that changed or pinned the record
 * @param abortedOwns whether the record belongs to the aborted operation's core
 * @param sameOperand whether both were about the same key
 * @param valueChanged whether the winner changed the user's value, and not just header words
 */
public record Clash(
    String aborted, String winner, boolean abortedOwns, boolean sameOperand, boolean valueChanged) {
  public boolean involves(String operation) {
    return aborted.equals(operation) || winner.equals(operation);
  }

  /** The operation that came from a core to which the record does not belong. */
  public String foreign() {
    return abortedOwns ? winner : aborted;
  }
}

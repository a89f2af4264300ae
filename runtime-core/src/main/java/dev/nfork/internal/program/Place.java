package dev.nfork.internal.program;

/**
 * Where an NF stands in its run.
 *
 * @param chain the chain's name; empty for an NF that runs alone, as is {@code stage}
 * @param flip 1 if the NF's port 0 is wan, and otherwise 0
 * @param followsNic whether the fields that NICs hash for the run suit its packet sets
 * @param gathersFragments whether another stage may have spread a datagram's fragments over cores
 */
public record Place(
    String chain,
    String stage,
    int index,
    int stages,
    int flip,
    boolean followsNic,
    boolean gathersFragments) {
  public static final Place ALONE = new Place("", "", 0, 1, 0, true, false);

  public boolean isInChain() {
    return !chain.isEmpty();
  }

  /** What comes before the names of its settings, tables, counters and drop reasons. */
  public String prefix() {
    return isInChain() ? stage + "." : "";
  }

  /** A message about it, for the user. */
  public String says(String message) {
    return isInChain() ? stage + ": " + message : message;
  }

  /** A bit for each of the NF's ports that leads to another stage. */
  public long innerPorts() {
    return (index > 0 ? 1L << flip : 0) | (index < stages - 1 ? 1L << (1 ^ flip) : 0);
  }
}

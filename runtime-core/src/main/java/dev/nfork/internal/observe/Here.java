package dev.nfork.internal.observe;

/**
 * The numbers of the {@link Sites} that one core's user code last passed. Only that core writes.
 */
public final class Here {
  /** The site of the runtime's own work in a structure. */
  public static final int EXPIRY = 0;

  /** So many of an attempt's latest assignments are kept. A power of two. */
  public static final int KEPT = 32;

  public int call;
  public int verdict;

  /** How many assignments there have been since a profiler last set this to 0. */
  public int assigned;

  private final Object[] targets = new Object[KEPT];
  private final int[] assignments = new int[KEPT];

  @SuppressWarnings("ReferenceEquality") // State objects are pooled, and a store costs a barrier.
  void assigning(Object target, int site) {
    int at = assigned++ & (KEPT - 1);
    assignments[at] = site;
    if (targets[at] != target) {
      targets[at] = target;
    }
  }

  /** The site of the assignment with this number, or -1 if that was to another object. */
  @SuppressWarnings("ReferenceEquality")
  public int assignmentTo(Object target, int number) {
    return targets[number & (KEPT - 1)] == target ? assignments[number & (KEPT - 1)] : -1;
  }
}

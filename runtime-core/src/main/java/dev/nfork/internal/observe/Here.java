package dev.nfork.internal.observe;

/**
 * The numbers of the {@link Sites} that one core's user code last passed. Only that core writes.
 */
public final class Here {
  /** The site of the runtime's own work in a structure. */
  public static final int EXPIRY = 0;

  private static final int SLOTS = 256;

  public int call;
  public int verdict;

  /** By {@link #slotOf} the state class. */
  public final int[] assignments = new int[SLOTS];

  /** Takes a class's internal name. Two classes seldom share a slot, and then only blur a line. */
  public static int slotOf(String stateClass) {
    return Math.floorMod(stateClass.hashCode(), SLOTS);
  }
}

package dev.nfork.internal.observe;

/** Which copy of the runtime this is. The JIT drops whatever a false constant guards. */
public final class Observed {
  static final String ON_THREADS = "nfork-observed";
  static final String ON_DEMAND = "nfork-switchable";
  static final String IN_SIMULATOR = "nfork-simulated";

  private static final String LOADER = String.valueOf(Observed.class.getClassLoader().getName());

  /** Whether every access to shared memory is a {@link Steps step}. */
  public static final boolean SIMULATED = LOADER.equals(IN_SIMULATOR);

  /**
   * Whether the runtime calls its observers, and user code says which line is running. In the copy
   * that is observed on demand, each use of this is replaced by the {@link Switch}.
   */
  public static final boolean ON = SIMULATED || LOADER.equals(ON_THREADS);

  /** Whether {@link #ON} is true, or may come to be. */
  public static final boolean POSSIBLE = ON || LOADER.equals(ON_DEMAND);

  private Observed() {}
}

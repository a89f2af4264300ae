package dev.nfork.internal.holder;

/**
 * A part of a run of bytes. A copy looks through it, to tell whether its two ranges overlap.
 *
 * @param <T> the type of the run, which is never a window itself
 */
public abstract class Window<T> {
  protected final T whole;
  protected final int offset;

  protected Window(T whole, int offset) {
    this.whole = whole;
    this.offset = offset;
  }

  /** What a run is a part of, or else the run. */
  @SuppressWarnings("unchecked") // A window is of the same type as its whole.
  public static <T> T wholeOf(T run) {
    return run instanceof Window<?> window ? (T) window.whole : run;
  }

  /** Where a run starts in {@link #wholeOf its whole}. */
  public static int offsetOf(Object run) {
    return run instanceof Window<?> window ? window.offset : 0;
  }
}

package dev.nfork.state;

/**
 * A value of which each core writes a part, such as a counter. Updates never conflict with each
 * other. A {@link dev.nfork.Merge} method says how the parts add up.
 *
 * @param <V> a {@link dev.nfork.State} class
 */
public interface Distributed<V> {
  /** This core's part, to change in place. */
  V update();

  /**
   * The merged value, which must not be changed, and which the next {@code read()} overwrites. With
   * a {@code maxStaleness} of 0 it is exact, includes this handler's updates, and conflicts with
   * every other core's. Otherwise it is a merge of committed parts at most that old, and conflicts
   * with nothing; only an {@link dev.nfork.ExitHandler} always gets the exact value.
   */
  V read();
}

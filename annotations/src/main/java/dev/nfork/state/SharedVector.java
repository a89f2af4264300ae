package dev.nfork.state;

/**
 * A fixed number of values that all cores share. Two transactions conflict only over one element.
 *
 * @param <V> a {@link dev.nfork.State} class
 */
public interface SharedVector<V> {
  /**
   * The element, to read or to change in place.
   *
   * @throws IndexOutOfBoundsException if there is no such element
   */
  V get(int index);

  /** The number of elements. */
  int size();
}

package dev.nfork.state;

import org.jspecify.annotations.Nullable;

/**
 * One deeply immutable value that is replaced whole, such as a rule list.
 *
 * @param <T> a deeply immutable type
 */
public interface SharedRef<T> {
  /** The value, or null before the first {@link #set}. */
  @Nullable T get();

  /** Replaces the value. */
  void set(T value);
}

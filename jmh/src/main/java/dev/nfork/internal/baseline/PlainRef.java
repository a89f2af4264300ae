package dev.nfork.internal.baseline;

import dev.nfork.state.SharedRef;

/** A reference without transactions. */
public record PlainRef<T>(T value) implements SharedRef<T> {
  @Override
  public T get() {
    return value;
  }

  @Override
  public void set(T other) {
    throw new UnsupportedOperationException("a baseline's settings never change");
  }
}

package dev.nfork.internal.baseline;

import dev.nfork.state.SharedVector;
import java.util.List;

/** A vector without transactions. */
public record PlainVector<V>(List<V> elements) implements SharedVector<V> {
  @Override
  public V get(int index) {
    return elements.get(index);
  }

  @Override
  public int size() {
    return elements.size();
  }
}

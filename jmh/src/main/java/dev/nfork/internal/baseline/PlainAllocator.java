package dev.nfork.internal.baseline;

import dev.nfork.state.Allocator;
import java.time.Duration;

/** Gives out numbers in order, for good. */
public final class PlainAllocator implements Allocator {
  private int next;

  @Override
  public int allocate() {
    return next++;
  }

  @Override
  public int allocate(int preferredGroup) {
    return allocate();
  }

  @Override
  public boolean free(int index) {
    throw new UnsupportedOperationException("a baseline's flows never end");
  }

  @Override
  public boolean isAllocated(int index) {
    return index < next;
  }

  @Override
  public boolean refresh(int index) {
    return isAllocated(index);
  }

  @Override
  public boolean refresh(int index, Duration timeout) {
    return isAllocated(index);
  }

  @Override
  public int capacity() {
    return Integer.MAX_VALUE;
  }
}

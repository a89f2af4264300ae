package dev.nfork;

import dev.nfork.internal.holder.Holder;
import dev.nfork.internal.holder.Region;
import java.util.Objects;

/**
 * A fixed number of {@code int}s in a {@code final} state field, at first all 0. A handler pays
 * only for the ranges that it touches.
 */
public final class IntArray extends Holder {
  /** Makes a holder, as a state field's initialiser. */
  public IntArray(int length) {
    super(Region.of(0, Integer.BYTES, length));
  }

  /** Makes a holder whose length is the value of the {@code int} {@link Setting} named. */
  public IntArray(String lengthSetting) {
    super(Region.sizedBy(0, Integer.BYTES, lengthSetting));
  }

  /** The number of elements. */
  public int length() {
    return region.capacity();
  }

  /** One element. */
  public int get(int index) {
    return region.getInt(Objects.checkIndex(index, length()) * Integer.BYTES);
  }

  /** Sets one element. */
  public void set(int index, int value) {
    region.putInt(Objects.checkIndex(index, length()) * Integer.BYTES, value);
  }
}

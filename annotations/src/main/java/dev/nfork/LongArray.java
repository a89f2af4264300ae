package dev.nfork;

import dev.nfork.internal.holder.Holder;
import dev.nfork.internal.holder.Region;
import java.util.Objects;

/**
 * A fixed number of {@code long}s in a {@code final} state field, at first all 0. A handler pays
 * only for the ranges that it touches.
 */
public final class LongArray extends Holder {
  /** Makes a holder, as a state field's initialiser. */
  public LongArray(int length) {
    super(Region.of(0, Long.BYTES, length));
  }

  /** Makes a holder whose length is the value of the {@code int} {@link Setting} named. */
  public LongArray(String lengthSetting) {
    super(Region.sizedBy(0, Long.BYTES, lengthSetting));
  }

  /** The number of elements. */
  public int length() {
    return region.capacity();
  }

  /** One element. */
  public long get(int index) {
    return region.getLong(Objects.checkIndex(index, length()) * Long.BYTES);
  }

  /** Sets one element. */
  public void set(int index, long value) {
    region.putLong(Objects.checkIndex(index, length()) * Long.BYTES, value);
  }
}

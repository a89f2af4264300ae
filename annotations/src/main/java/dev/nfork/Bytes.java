package dev.nfork;

import dev.nfork.internal.holder.Holder;
import dev.nfork.internal.holder.Region;
import dev.nfork.internal.holder.Window;
import java.util.Objects;

/**
 * Up to a fixed number of bytes in a {@code final} state field. It starts empty. A handler pays
 * only for the ranges that it touches.
 */
public final class Bytes extends Holder implements ByteView {
  private static final int LENGTH_BYTES = Integer.BYTES;

  /** Makes a holder, as a state field's initialiser. */
  public Bytes(int capacity) {
    super(Region.of(LENGTH_BYTES, 1, capacity));
  }

  /** Makes a holder whose capacity is the value of the {@code int} {@link Setting} named. */
  public Bytes(String capacitySetting) {
    super(Region.sizedBy(LENGTH_BYTES, 1, capacitySetting));
  }

  /** The most bytes that it can hold. */
  public int capacity() {
    return region.capacity();
  }

  @Override
  public int length() {
    return region.header();
  }

  /** Cuts the bytes, or extends them with zeros up to the capacity. */
  public void setLength(int length) {
    Objects.checkFromIndexSize(0, length, capacity());
    int old = length();
    if (length > old) {
      region.zero(LENGTH_BYTES + old, length - old);
    }
    region.setHeader(length);
  }

  /** Adds bytes at the end. Throws if they do not fit. */
  public void append(ByteView source, int sourceIndex, int length) {
    Objects.checkFromIndexSize(sourceIndex, length, source.length());
    int end = length();
    Objects.checkFromIndexSize(end, length, capacity());
    region.setHeader(end + length);
    copyFrom(end, source, sourceIndex, length);
  }

  @Override
  public int getUint8(int index) {
    return region.getByte(LENGTH_BYTES + Objects.checkIndex(index, length())) & 0xFF;
  }

  @Override
  public void setUint8(int index, int value) {
    region.putByte(LENGTH_BYTES + Objects.checkIndex(index, length()), (byte) value);
  }

  @Override
  public long getLong(int index) {
    return region.getBigEndian(
        LENGTH_BYTES + Objects.checkFromIndexSize(index, Long.BYTES, length()));
  }

  @Override
  public void copyFrom(int index, ByteView source, int sourceIndex, int length) {
    Objects.checkFromIndexSize(index, length, length());
    Objects.checkFromIndexSize(sourceIndex, length, source.length());
    // Backwards when the bytes move up, in case the source is this holder.
    boolean backwards = index > Window.offsetOf(source) + sourceIndex;
    int step = 0;
    for (; step + Long.BYTES <= length; step += Long.BYTES) {
      int i = backwards ? length - Long.BYTES - step : step;
      region.putBigEndian(LENGTH_BYTES + index + i, source.getLong(sourceIndex + i));
    }
    for (; step < length; step++) {
      int i = backwards ? length - 1 - step : step;
      region.putByte(LENGTH_BYTES + index + i, (byte) source.getUint8(sourceIndex + i));
    }
  }
}

package dev.nfork;

import dev.nfork.internal.holder.Window;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Objects;

/** A view of a whole array. */
final class ArrayView implements ByteView {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  private final byte[] array;

  ArrayView(byte[] array) {
    this.array = Objects.requireNonNull(array);
  }

  @Override
  public int length() {
    return array.length;
  }

  @Override
  public int getUint8(int index) {
    return array[index] & 0xFF;
  }

  @Override
  public long getLong(int index) {
    return (long) LONGS.get(array, index);
  }

  @Override
  public void setUint8(int index, int value) {
    array[index] = (byte) value;
  }

  @Override
  public void copyFrom(int index, ByteView source, int sourceIndex, int length) {
    Objects.checkFromIndexSize(index, length, array.length);
    Objects.checkFromIndexSize(sourceIndex, length, source.length());
    if (Window.wholeOf(source) instanceof ArrayView other) {
      System.arraycopy(other.array, Window.offsetOf(source) + sourceIndex, array, index, length);
      return;
    }
    for (int i = 0; i < length; i++) {
      array[index + i] = (byte) source.getUint8(sourceIndex + i);
    }
  }
}

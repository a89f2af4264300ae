package dev.nfork;

import dev.nfork.internal.holder.Window;
import java.util.Objects;

/** A part of a view. Every access is the whole's own, with its checks and its checksums. */
final class Slice extends Window<ByteView> implements ByteView {
  private final int length;

  Slice(ByteView whole, int offset, int length) {
    super(whole, offset);
    this.length = length;
  }

  @Override
  public int length() {
    return length;
  }

  @Override
  public int getUint8(int index) {
    return whole.getUint8(at(index, Byte.BYTES));
  }

  @Override
  public int getUint16(int index) {
    return whole.getUint16(at(index, Short.BYTES));
  }

  @Override
  public int getInt(int index) {
    return whole.getInt(at(index, Integer.BYTES));
  }

  @Override
  public long getLong(int index) {
    return whole.getLong(at(index, Long.BYTES));
  }

  @Override
  public void setUint8(int index, int value) {
    whole.setUint8(at(index, Byte.BYTES), value);
  }

  @Override
  public void setUint16(int index, int value) {
    whole.setUint16(at(index, Short.BYTES), value);
  }

  @Override
  public void setInt(int index, int value) {
    whole.setInt(at(index, Integer.BYTES), value);
  }

  @Override
  public void setLong(int index, long value) {
    whole.setLong(at(index, Long.BYTES), value);
  }

  @Override
  public void copyFrom(int index, ByteView source, int sourceIndex, int length) {
    whole.copyFrom(at(index, length), source, sourceIndex, length);
  }

  @Override
  public ByteView slice(int index, int length) {
    return new Slice(whole, at(index, length), length);
  }

  private int at(int index, int bytes) {
    return offset + Objects.checkFromIndexSize(index, bytes, length);
  }
}

package dev.nfork;

import java.util.Objects;

/**
 * A run of bytes in a packet, in state or in an array. Numbers are in network byte order. Access
 * outside the run throws {@link IndexOutOfBoundsException}.
 */
public interface ByteView {
  /** A view of an array, which is not copied: a write to either shows in both. */
  static ByteView of(byte[] bytes) {
    return new ArrayView(bytes);
  }

  /** The number of bytes. */
  int length();

  /** One byte, from 0 to 255. */
  int getUint8(int index);

  /** Two bytes, from 0 to 65,535. */
  default int getUint16(int index) {
    return getUint8(index) << 8 | getUint8(index + 1);
  }

  /** Four bytes. */
  default int getInt(int index) {
    return getUint16(index) << 16 | getUint16(index + 2);
  }

  /** Eight bytes. */
  default long getLong(int index) {
    return (long) getInt(index) << 32 | Integer.toUnsignedLong(getInt(index + 4));
  }

  /** Sets one byte to the value's low 8 bits. */
  void setUint8(int index, int value);

  /** Sets two bytes to the value's low 16 bits. */
  default void setUint16(int index, int value) {
    Objects.checkFromIndexSize(index, Short.BYTES, length());
    setUint8(index, value >>> 8);
    setUint8(index + 1, value);
  }

  /** Sets four bytes. */
  default void setInt(int index, int value) {
    Objects.checkFromIndexSize(index, Integer.BYTES, length());
    setUint16(index, value >>> 16);
    setUint16(index + 2, value);
  }

  /** Sets eight bytes. */
  default void setLong(int index, long value) {
    Objects.checkFromIndexSize(index, Long.BYTES, length());
    setInt(index, (int) (value >>> 32));
    setInt(index + 4, (int) value);
  }

  /** Overwrites {@code length} bytes at {@code index}. The two ranges may overlap. */
  void copyFrom(int index, ByteView source, int sourceIndex, int length);

  /**
   * A view of {@code length} bytes at {@code index}, which are not copied. A write to it is a write
   * to this view, and keeps the same checksums right. It stays at that index if this view's bytes
   * move. Where the JIT inlines its uses, it makes no garbage.
   */
  default ByteView slice(int index, int length) {
    return new Slice(this, Objects.checkFromIndexSize(index, length, length()), length);
  }
}

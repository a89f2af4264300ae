package dev.nfork.internal.memory;

import java.lang.foreign.MemorySegment;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Objects;
import org.agrona.UnsafeApi;
import org.jspecify.annotations.Nullable;

/**
 * Unchecked access to off-heap memory, in the machine's byte order unless the name says otherwise.
 * Callers check their own bounds. A {@code MemorySegment} would check them, but measures 10 to 30%
 * slower on the packet path and keeps the JIT from inlining its callers.
 */
public final class Memory {
  /** The size of a cache line. */
  public static final int LINE_BYTES = 64;

  private static final long BYTE_ARRAY_BASE = UnsafeApi.arrayBaseOffset(byte[].class);

  private Memory() {}

  /** Unlike a comparison of {@link #getByte} with 0, this compiles to no branch. */
  public static boolean getBoolean(long address) {
    return UnsafeApi.getBoolean(null, address);
  }

  public static void putBoolean(long address, boolean value) {
    UnsafeApi.putBoolean(null, address, value);
  }

  public static byte getByte(long address) {
    return UnsafeApi.getByte(null, address);
  }

  public static short getShort(long address) {
    return UnsafeApi.getShort(null, address);
  }

  public static int getInt(long address) {
    return UnsafeApi.getInt(null, address);
  }

  public static long getLong(long address) {
    return UnsafeApi.getLong(null, address);
  }

  public static void putByte(long address, byte value) {
    UnsafeApi.putByte(null, address, value);
  }

  public static void putShort(long address, short value) {
    UnsafeApi.putShort(null, address, value);
  }

  public static void putInt(long address, int value) {
    UnsafeApi.putInt(null, address, value);
  }

  public static void putLong(long address, long value) {
    UnsafeApi.putLong(null, address, value);
  }

  public static int getUint8(long address) {
    return getByte(address) & 0xFF;
  }

  /** The big-endian accessors swap bytes: NFork runs on little-endian machines only. */
  public static int getUint16BigEndian(long address) {
    return Character.reverseBytes(UnsafeApi.getChar(null, address));
  }

  public static int getIntBigEndian(long address) {
    return Integer.reverseBytes(getInt(address));
  }

  public static long getLongBigEndian(long address) {
    return Long.reverseBytes(getLong(address));
  }

  public static void putUint16BigEndian(long address, int value) {
    putShort(address, Short.reverseBytes((short) value));
  }

  public static void putIntBigEndian(long address, int value) {
    putInt(address, Integer.reverseBytes(value));
  }

  public static void putLongBigEndian(long address, long value) {
    putLong(address, Long.reverseBytes(value));
  }

  public static long getLongVolatile(long address) {
    return UnsafeApi.getLongVolatile(null, address);
  }

  public static void putLongRelease(long address, long value) {
    UnsafeApi.putLongRelease(null, address, value);
  }

  public static boolean compareAndSetLong(long address, long expected, long value) {
    return UnsafeApi.compareAndSetLong(null, address, expected, value);
  }

  /** The ranges may overlap. */
  public static void copy(long from, long to, long bytes) {
    UnsafeApi.copyMemory(from, to, bytes);
  }

  /** As {@link #copy}, for whole words that do not overlap. A few need no call. */
  public static void copyWords(long from, long to, int bytes) {
    if (bytes > 2 * LINE_BYTES) {
      copy(from, to, bytes);
      return;
    }
    for (long offset = 0; offset < bytes; offset += Long.BYTES) {
      putLong(to + offset, getLong(from + offset));
    }
  }

  /** Whether some whole words are all 0. */
  public static boolean isZero(long address, long bytes) {
    for (long offset = 0; offset < bytes; offset += Long.BYTES) {
      if (getLong(address + offset) != 0) {
        return false;
      }
    }
    return true;
  }

  /** The same bytes, for a channel. They must outlive the buffer's use. */
  public static ByteBuffer buffer(long address, int bytes) {
    return MemorySegment.ofAddress(address)
        .reinterpret(bytes)
        .asByteBuffer()
        .order(ByteOrder.LITTLE_ENDIAN);
  }

  public static void copyToArray(long from, byte[] to, int offset, int bytes) {
    Objects.checkFromIndexSize(offset, bytes, to.length);
    UnsafeApi.copyMemory(null, from, to, BYTE_ARRAY_BASE + offset, bytes);
  }

  public static void copyFromArray(byte[] from, int offset, long to, int bytes) {
    Objects.checkFromIndexSize(offset, bytes, from.length);
    UnsafeApi.copyMemory(from, BYTE_ARRAY_BASE + offset, null, to, bytes);
  }

  public static void zero(long address, long bytes) {
    UnsafeApi.setMemory(address, bytes, (byte) 0);
  }

  /** Where a field of any module's class is: in its object, or in its {@link #staticBase}. */
  public static long offsetOf(Field field) {
    return Modifier.isStatic(field.getModifiers())
        ? UnsafeApi.staticFieldOffset(field)
        : UnsafeApi.objectFieldOffset(field);
  }

  /** The object that holds a static field. Reading from it runs no static initialiser. */
  public static Object staticBase(Field field) {
    return UnsafeApi.staticFieldBase(field);
  }

  /** Whether a class's static initialiser has run to its end. */
  public static boolean isInitialised(Class<?> type) {
    return !UnsafeApi.shouldBeInitialized(type);
  }

  /** A primitive field of 1, 2, 4 or 8 bytes, with its sign extended. */
  public static long fieldBits(Object holder, long offset, int bytes) {
    return switch (bytes) {
      case Byte.BYTES -> UnsafeApi.getByte(holder, offset);
      case Short.BYTES -> UnsafeApi.getShort(holder, offset);
      case Integer.BYTES -> UnsafeApi.getInt(holder, offset);
      default -> UnsafeApi.getLong(holder, offset);
    };
  }

  public static @Nullable Object fieldReference(Object holder, long offset) {
    return UnsafeApi.getReference(holder, offset);
  }

  /** Rounds up to whole cache lines. */
  public static long wholeLines(long bytes) {
    return (bytes + LINE_BYTES - 1) & -LINE_BYTES;
  }
}

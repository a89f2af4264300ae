package dev.nfork.internal.observe;

import dev.nfork.internal.memory.Memory;

/** {@link Memory}, with a {@link Steps step} before each access. Only rewritten code calls it. */
public final class SteppedMemory {
  private SteppedMemory() {}

  public static boolean getBoolean(long address) {
    return Memory.getBoolean(read(address));
  }

  public static void putBoolean(long address, boolean value) {
    Memory.putBoolean(write(address), value);
  }

  public static byte getByte(long address) {
    return Memory.getByte(read(address));
  }

  public static void putByte(long address, byte value) {
    Memory.putByte(write(address), value);
  }

  public static short getShort(long address) {
    return Memory.getShort(read(address));
  }

  public static void putShort(long address, short value) {
    Memory.putShort(write(address), value);
  }

  public static int getInt(long address) {
    return Memory.getInt(read(address));
  }

  public static void putInt(long address, int value) {
    Memory.putInt(write(address), value);
  }

  public static long getLong(long address) {
    return Memory.getLong(read(address));
  }

  public static void putLong(long address, long value) {
    Memory.putLong(write(address), value);
  }

  public static long getLongVolatile(long address) {
    return Memory.getLongVolatile(read(address));
  }

  public static void putLongRelease(long address, long value) {
    Memory.putLongRelease(write(address), value);
  }

  public static boolean compareAndSetLong(long address, long expected, long value) {
    return Memory.compareAndSetLong(write(address), expected, value);
  }

  /** A line at a time, so that a long copy can be torn. The ranges do not overlap. */
  public static void copy(long from, long to, long bytes) {
    for (long done = 0; done < bytes; done += Memory.LINE_BYTES) {
      Memory.copy(read(from + done), write(to + done), Math.min(Memory.LINE_BYTES, bytes - done));
    }
  }

  public static void copyToArray(long from, byte[] to, int offset, int bytes) {
    Memory.copyToArray(read(from), to, offset, bytes);
  }

  public static void copyFromArray(byte[] from, int offset, long to, int bytes) {
    Memory.copyFromArray(from, offset, write(to), bytes);
  }

  private static long read(long address) {
    Steps.access(address, false);
    return address;
  }

  private static long write(long address) {
    Steps.access(address, true);
    return address;
  }
}

package dev.nfork.internal.layout;

import dev.nfork.internal.memory.Memory;
import org.jspecify.annotations.Nullable;

/**
 * How text or bytes in a key are stored: a length of four bytes, the bytes, and zeros to the end of
 * the column. So equal keys have equal words, and all others differ.
 *
 * <p>Text is UTF-8, in which a surrogate without its pair is encoded as if it were a character. The
 * JDK's codec would replace it, and so make one key of two.
 */
public final class Bounded {
  /** The length that stands for null. */
  public static final int NULL = -1;

  public static final int LENGTH_BYTES = Integer.BYTES;

  private static final long EACH_BYTE = 0x0101_0101_0101_0101L;
  private static final int REPLACEMENT = 0xFFFD;

  private Bounded() {}

  /** The words that hold a length and so many bytes. */
  public static int words(int length) {
    return (LENGTH_BYTES + length + Long.BYTES - 1) >> 3;
  }

  /** Eight bytes, with A to Z as a to z. */
  public static long lowerCase(long bytes) {
    long low = bytes & 0x7F * EACH_BYTE;
    // A sum has a byte's top bit set if that byte has reached the letter.
    long fromA = low + (0x80 - 'A') * EACH_BYTE;
    long pastZ = low + (0x7F - 'Z') * EACH_BYTE;
    return bytes | (fromA & ~pastZ & ~bytes & EACH_BYTE << 7) >>> 2;
  }

  /** A column's contents. If they are torn, so is the result, but nothing past them is read. */
  public static byte @Nullable [] read(Column column, long base) {
    long start = column.start(base);
    int length = Memory.getInt(start);
    if (length < 0) {
      return null;
    }
    byte[] bytes = new byte[Math.min(length, column.size())];
    Memory.copyToArray(start + LENGTH_BYTES, bytes, 0, bytes.length);
    return bytes;
  }

  /** A code point's one to four bytes, with the first lowest. Only a lone byte can be zero. */
  public static int encode(int point) {
    if (point < 0x80) {
      return point;
    }
    int more = point < 0x800 ? 1 : point < 0x1_0000 ? 2 : 3;
    int bytes = 0;
    for (int i = 0; i < more; i++) {
      bytes = bytes << Byte.SIZE | 0x80 | ((point >> (6 * i)) & 0x3F);
    }
    return bytes << Byte.SIZE | ((0xFF80 >> more) & 0xFF) | (point >> (6 * more));
  }

  /** The reverse of {@link #encode}. It gives some text for any bytes. */
  public static String decode(byte[] bytes) {
    StringBuilder text = new StringBuilder(bytes.length);
    for (int at = 0; at < bytes.length; ) {
      int first = bytes[at++];
      int ones = Integer.numberOfLeadingZeros(~(first << 24));
      int point = first & 0x7F >> ones;
      for (int i = 1; i < ones && at < bytes.length; i++) {
        point = point << 6 | (bytes[at++] & 0x3F);
      }
      text.appendCodePoint(ones != 1 && Character.isValidCodePoint(point) ? point : REPLACEMENT);
    }
    return text.toString();
  }
}

package dev.nfork.internal.address;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** IP addresses as text. */
public final class AddressText {
  private static final int GROUPS = 8;

  private AddressText() {}

  /** The address's two halves, with IPv4 mapped into IPv6. */
  public static long[] parse(String text) {
    String literal = text.strip();
    long quad = dottedQuad(literal);
    if (quad >= 0) {
      return new long[] {0, 0xFFFFL << 32 | quad};
    } else if (literal.contains("%") || !literal.contains(":")) {
      throw refusal(text, null);
    }
    try {
      ByteBuffer bytes = ByteBuffer.wrap(InetAddress.ofLiteral(literal).getAddress());
      return bytes.remaining() == Integer.BYTES
          ? new long[] {0, 0xFFFFL << 32 | Integer.toUnsignedLong(bytes.getInt())}
          : new long[] {bytes.getLong(), bytes.getLong()};
    } catch (IllegalArgumentException e) {
      throw refusal(text, e);
    }
  }

  /**
   * The 32 bits, or -1. The JDK also reads "10.1" and "010.0.0.1", which are typing mistakes more
   * often than not, and a pattern to keep those out is slow for a list of a million.
   */
  private static long dottedQuad(String text) {
    long bits = 0;
    int at = 0;
    for (int part = 0; part < Integer.BYTES; part++) {
      if (part > 0 && !text.startsWith(".", at++)) {
        return -1;
      }
      int start = at;
      int value = 0;
      while (at < text.length()
          && value < 256
          && text.charAt(at) >= '0'
          && text.charAt(at) <= '9') {
        value = 10 * value + text.charAt(at++) - '0';
      }
      if (at == start || value > 255 || (at > start + 1 && text.charAt(start) == '0')) {
        return -1;
      }
      bits = bits << 8 | value;
    }
    return at == text.length() ? bits : -1;
  }

  private static IllegalArgumentException refusal(String text, @Nullable Exception cause) {
    return new IllegalArgumentException(
        "'" + text + "' is not an IP address such as 192.0.2.1 or 2001:db8::1", cause);
  }

  /** Dotted decimal. */
  public static String ipv4(int bits) {
    return (bits >>> 24) + "." + (bits >> 16 & 255) + "." + (bits >> 8 & 255) + "." + (bits & 255);
  }

  /** RFC 5952: the first longest run of two or more zero groups becomes "::". */
  public static String ipv6(long high, long low) {
    int[] groups = new int[GROUPS];
    int runEnd = 0;
    int runLength = 1;
    int zeros = 0;
    for (int i = 0; i < GROUPS; i++) {
      groups[i] = (int) ((i < 4 ? high : low) >>> (48 - 16 * (i % 4))) & 0xFFFF;
      zeros = groups[i] == 0 ? zeros + 1 : 0;
      if (zeros > runLength) {
        runLength = zeros;
        runEnd = i + 1;
      }
    }
    return runEnd == 0
        ? join(groups, 0, GROUPS)
        : join(groups, 0, runEnd - runLength) + "::" + join(groups, runEnd, GROUPS);
  }

  private static String join(int[] groups, int from, int to) {
    StringJoiner text = new StringJoiner(":");
    for (int i = from; i < to; i++) {
      text.add(Integer.toHexString(groups[i]));
    }
    return text.toString();
  }
}

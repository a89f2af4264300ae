package dev.nfork;

/**
 * A range of addresses with the same first bits.
 *
 * @param address the first address; bits past the length are cleared
 * @param length the number of bits that count: up to 32 for IPv4, up to 128 for IPv6
 */
public record Prefix(IpAddress address, int length) {
  /** Checks the length and clears the host bits. */
  public Prefix {
    int most = address.isIpv4() ? 32 : 128;
    if (length < 0 || length > most) {
      throw new IllegalArgumentException(
          "the prefix length of " + address + " must be 0 to " + most + ", not " + length);
    }
    int bits = length + 128 - most;
    address = new IpAddress(address.high() & mask(bits), address.low() & mask(bits - 64));
  }

  /**
   * Reads a prefix such as {@code 10.0.0.0/8}. A bare address is a prefix of one address.
   *
   * @throws IllegalArgumentException if the text is no prefix
   */
  public static Prefix parse(String text) {
    int slash = text.indexOf('/');
    IpAddress address = IpAddress.parse(slash < 0 ? text : text.substring(0, slash));
    if (slash < 0) {
      return new Prefix(address, address.isIpv4() ? 32 : 128);
    }
    String length = text.substring(slash + 1).strip();
    if (!isShortNumber(length)) {
      throw new IllegalArgumentException("'" + text + "' is not a prefix such as 10.0.0.0/8");
    }
    return new Prefix(address, Integer.parseInt(length));
  }

  private static boolean isShortNumber(String text) {
    boolean isNumber = !text.isEmpty() && text.length() <= 3;
    for (int i = 0; isNumber && i < text.length(); i++) {
      isNumber = text.charAt(i) >= '0' && text.charAt(i) <= '9';
    }
    return isNumber;
  }

  /** Whether an address is in the range. No IPv6 prefix holds an IPv4 address. */
  public boolean contains(IpAddress other) {
    int bits = address.isIpv4() ? length + 96 : length;
    return other.isIpv4() == address.isIpv4()
        && (other.high() & mask(bits)) == address.high()
        && (other.low() & mask(bits - 64)) == address.low();
  }

  private static long mask(int bits) {
    return bits <= 0 ? 0 : -1L << Math.max(0, 64 - bits);
  }

  @Override
  public String toString() {
    return address + "/" + length;
  }
}

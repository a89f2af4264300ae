package dev.nfork.examples.nat;

import dev.nfork.IpAddress;
import dev.nfork.Prefix;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The ports of the public addresses, numbered from 0. Immutable. */
final class PublicPorts {
  static final int NONE = -1;

  private static final int MAX_PORTS = 1 << 28;

  private final int[] addresses;
  private final int firstPort;
  private final int perAddress;

  PublicPorts(List<Prefix> prefixes, int firstPort, int lastPort) {
    if (firstPort < 1 || firstPort > lastPort || lastPort > 0xFFFF) {
      throw new IllegalArgumentException(
          "firstPort and lastPort must be 1 to 65535, in that order");
    }
    if (prefixes.isEmpty() || !prefixes.stream().allMatch(prefix -> prefix.address().isIpv4())) {
      throw new IllegalArgumentException(
          "publicAddresses must list at least one address, and only IPv4");
    }
    this.firstPort = firstPort;
    perAddress = lastPort - firstPort + 1;
    if (prefixes.stream().mapToLong(PublicPorts::sizeOf).sum() * perAddress > MAX_PORTS) {
      throw new IllegalArgumentException(
          "publicAddresses have more than 2^28 ports; give fewer, or a shorter range of ports");
    }
    addresses =
        prefixes.stream()
            .flatMap(
                prefix ->
                    IntStream.range(0, (int) sizeOf(prefix))
                        .mapToObj(i -> prefix.address().ipv4Bits() + i))
            .mapToInt(Integer::intValue)
            .distinct()
            .sorted()
            .toArray();
  }

  private static long sizeOf(Prefix prefix) {
    return 1L << (32 - prefix.length());
  }

  /** Differs, and is not 0, for another numbering. */
  long digest() {
    long digest = (long) firstPort << 16 | perAddress;
    for (int address : addresses) {
      digest = (Long.rotateLeft(digest, 29) + address) * 0x9E3779B97F4A7C15L;
    }
    return digest | 1;
  }

  int count() {
    return addresses.length * perAddress;
  }

  int perAddress() {
    return perAddress;
  }

  IpAddress firstAddress() {
    return IpAddress.ipv4(addresses[0]);
  }

  /** The position of the address that an inside host prefers (RFC 4787, REQ-2). */
  int addressFor(int host) {
    return (int) Math.unsignedMultiplyHigh(host * 0x9E3779B97F4A7C15L, addresses.length);
  }

  boolean isPublic(int address) {
    return address >= addresses[0]
        && address <= addresses[addresses.length - 1]
        && Arrays.binarySearch(addresses, address) >= 0;
  }

  int addressOf(int number) {
    return addresses[number / perAddress];
  }

  int portOf(int number) {
    return firstPort + number % perAddress;
  }

  int numberOf(int address, int port) {
    int position =
        addresses.length == 1 && addresses[0] == address
            ? 0
            : Arrays.binarySearch(addresses, address);
    int offset = port - firstPort;
    return position >= 0 && offset >= 0 && offset < perAddress
        ? position * perAddress + offset
        : NONE;
  }
}

package dev.nfork.internal.capture;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.text.UsageException;
import java.util.Map;

/** The link types that NFork reads, and how each is given an Ethernet header. */
final class LinkTypes {
  static final int ETHERNET = 1;
  static final int ETHERNET_HEADER_BYTES = 14;
  static final int ETHER_TYPE_IPV4 = 0x0800;
  static final int ETHER_TYPE_IPV6 = 0x86DD;

  private static final int NULL = 0;
  private static final int RAW_OLD = 12;
  private static final int RAW_OPENBSD = 14;
  private static final int RAW = 101;
  private static final int LOOP = 108;
  private static final int LINUX_SLL = 113;
  private static final int IPV4 = 228;
  private static final int IPV6 = 229;
  private static final int LINUX_SLL2 = 276;

  /** IEEE 802's type for local use, given to a payload that has no EtherType. */
  private static final int ETHER_TYPE_UNKNOWN = 0x88B5;

  private static final int MIN_ETHER_TYPE = 0x0600;
  private static final int MAX_LLC_BYTES = 1500;
  private static final int COOKED_LLC = 4;
  private static final int COOKED_BROADCAST = 1;
  private static final int MAC_BYTES = 6;

  // Locally administered, for links that record no addresses.
  private static final long SOURCE_MAC = 0x02_00_00_00_00_01L;
  private static final long DESTINATION_MAC = 0x02_00_00_00_00_02L;
  private static final long BROADCAST_MAC = 0xFF_FF_FF_FF_FF_FFL;

  private static final Map<Integer, String> OTHER_NAMES =
      Map.ofEntries(
          Map.entry(6, "Token Ring"),
          Map.entry(9, "PPP"),
          Map.entry(10, "FDDI"),
          Map.entry(50, "PPP in HDLC"),
          Map.entry(104, "Cisco HDLC"),
          Map.entry(105, "802.11 Wi-Fi"),
          Map.entry(107, "Frame Relay"),
          Map.entry(117, "pflog"),
          Map.entry(127, "802.11 Wi-Fi with radiotap"),
          Map.entry(187, "Bluetooth HCI"),
          Map.entry(189, "USB"),
          Map.entry(192, "PPI"),
          Map.entry(195, "802.15.4"),
          Map.entry(197, "ERF"),
          Map.entry(201, "Bluetooth HCI"),
          Map.entry(220, "USB"),
          Map.entry(227, "SocketCAN"),
          Map.entry(239, "NFLOG"),
          Map.entry(249, "USB"),
          Map.entry(253, "Netlink"),
          Map.entry(258, "Apple PKTAP"));

  private LinkTypes() {}

  static boolean isSupported(int linkType) {
    return replacedBytes(linkType) >= 0;
  }

  /** The length of the header that an Ethernet header replaces, or -1 for an unsupported link. */
  static int replacedBytes(int linkType) {
    return switch (linkType) {
      case ETHERNET, RAW, RAW_OLD, RAW_OPENBSD, IPV4, IPV6 -> 0;
      case NULL, LOOP -> 4;
      case LINUX_SLL -> 16;
      case LINUX_SLL2 -> 20;
      default -> -1;
    };
  }

  static UsageException refusal(String file, int linkType) {
    String name = OTHER_NAMES.get(linkType);
    return new UsageException(
        file
            + " has link type "
            + (name == null ? String.valueOf(linkType) : name + " (" + linkType + ")")
            + ", which NFork does not read. Capture on an Ethernet, Linux cooked, raw IP or"
            + " loopback link.");
  }

  /** Writes the Ethernet header for a record of another link, whose own header is whole. */
  static void writeEthernetHeader(RecordReader record, long to) {
    long from = record.address;
    int payloadBytes = record.capturedBytes - replacedBytes(record.linkType);
    switch (record.linkType) {
      case LINUX_SLL ->
          write(
              to,
              cookedDestination(Memory.getUint16BigEndian(from)),
              cookedSource(from + 6, Memory.getUint16BigEndian(from + 4)),
              cookedType(Memory.getUint16BigEndian(from + 14), payloadBytes));
      case LINUX_SLL2 ->
          write(
              to,
              cookedDestination(Memory.getUint8(from + 10)),
              cookedSource(from + 12, Memory.getUint8(from + 11)),
              cookedType(Memory.getUint16BigEndian(from), payloadBytes));
      case NULL, LOOP -> write(to, DESTINATION_MAC, SOURCE_MAC, familyType(Memory.getInt(from)));
      default -> {
        int version = payloadBytes == 0 ? 0 : Memory.getUint8(from) >> 4;
        write(to, DESTINATION_MAC, SOURCE_MAC, versionType(version));
      }
    }
  }

  private static long cookedDestination(int packetType) {
    return packetType == COOKED_BROADCAST ? BROADCAST_MAC : DESTINATION_MAC;
  }

  private static long cookedSource(long address, int addressBytes) {
    return addressBytes == MAC_BYTES ? Memory.getLongBigEndian(address) >>> 16 : SOURCE_MAC;
  }

  private static int cookedType(int protocol, int payloadBytes) {
    if (protocol == COOKED_LLC) {
      return Math.min(payloadBytes, MAX_LLC_BYTES);
    }
    return protocol >= MIN_ETHER_TYPE ? protocol : ETHER_TYPE_UNKNOWN;
  }

  /** The family is in the capturing host's byte order, and each system numbers IPv6 its own way. */
  private static int familyType(int family) {
    return switch ((family & 0xFFFF) == 0 ? Integer.reverseBytes(family) : family) {
      case 2 -> ETHER_TYPE_IPV4;
      case 10, 23, 24, 28, 30 -> ETHER_TYPE_IPV6;
      // Some writers end the header with an EtherType instead.
      default -> {
        int last = Integer.reverseBytes(family) & 0xFFFF;
        yield last == ETHER_TYPE_IPV4 || last == ETHER_TYPE_IPV6 ? last : ETHER_TYPE_UNKNOWN;
      }
    };
  }

  private static int versionType(int ipVersion) {
    return switch (ipVersion) {
      case 4 -> ETHER_TYPE_IPV4;
      case 6 -> ETHER_TYPE_IPV6;
      default -> ETHER_TYPE_UNKNOWN;
    };
  }

  private static void write(long to, long destination, long source, int etherType) {
    Memory.putLongBigEndian(to, destination << 16);
    Memory.putLongBigEndian(to + MAC_BYTES, source << 16 | etherType);
  }
}

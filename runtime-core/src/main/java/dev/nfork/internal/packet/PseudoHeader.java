package dev.nfork.internal.packet;

import static dev.nfork.internal.packet.ParsedFrame.IPV4;

/**
 * The addresses that a transport checksum covers. On a source-routed packet the destination is the
 * last on the route, not the one in the IP header (RFC 8200, section 8.1).
 */
final class PseudoHeader {
  private static final int END_OF_OPTIONS = 0;
  private static final int NO_OPERATION = 1;
  private static final int LOOSE_SOURCE_ROUTE = 131;
  private static final int STRICT_SOURCE_ROUTE = 137;

  private static final int SOURCE_ROUTE = 0;
  private static final int MOBILE_ROUTE = 2;
  private static final int RPL_ROUTE = 3;
  private static final int SEGMENT_ROUTE = 4;
  private static final int ROUTE_START = 8;

  private PseudoHeader() {}

  static int sourceSum(ParsedFrame frame) {
    return frame.has(IPV4)
        ? sum(frame, frame.l3Offset + Ipv4Header.SRC, Integer.BYTES)
        : sum(frame, frame.l3Offset + Ipv6Header.SRC, Ipv6Header.ADDRESS_BYTES);
  }

  static int destinationSum(ParsedFrame frame) {
    return frame.has(IPV4) ? sum(frame, ipv4Destination(frame), Integer.BYTES) : ipv6Sum(frame);
  }

  /** Where the final destination of an IPv4 packet is. */
  static int ipv4Destination(ParsedFrame frame) {
    int at = frame.l3Offset + Ipv4Header.BYTES;
    while (at + 2 < frame.l4Offset && frame.uint8(at) != END_OF_OPTIONS) {
      int type = frame.uint8(at);
      int bytes = type == NO_OPERATION ? 1 : Math.max(2, frame.uint8(at + 1));
      // RFC 791: type, length, a pointer that counts from 1, and the addresses.
      if ((type == LOOSE_SOURCE_ROUTE || type == STRICT_SOURCE_ROUTE)
          && bytes >= 3 + Integer.BYTES
          && at + bytes <= frame.l4Offset
          && frame.uint8(at + 2) <= bytes) {
        return at + bytes - Integer.BYTES;
      }
      at += bytes;
    }
    return frame.l3Offset + Ipv4Header.DST;
  }

  private static int ipv6Sum(ParsedFrame frame) {
    int inHeader = frame.l3Offset + Ipv6Header.DST;
    int route = frame.routingHeader;
    boolean hasSegmentsLeft = route != 0 && frame.uint8(route + 3) != 0;
    if (hasSegmentsLeft) {
      int type = frame.uint8(route + 2);
      int end = route + (frame.uint8(route + 1) + 1) * 8;
      // RFC 6554 leaves out the first bytes, which are the header's, and pads after the last.
      int shared = type == RPL_ROUTE ? frame.uint8(route + 4) & 0xF : 0;
      int own = Ipv6Header.ADDRESS_BYTES - shared;
      int last =
          switch (type) {
            case SOURCE_ROUTE, MOBILE_ROUTE -> end - own;
            case RPL_ROUTE -> end - (frame.uint8(route + 5) >> 4) - own;
            case SEGMENT_ROUTE -> route + ROUTE_START;
            default -> 0;
          };
      if (last >= route + ROUTE_START && last + own <= end) {
        return Checksums.fold(
            sum(frame, inHeader, shared) + Checksums.placed(sum(frame, last, own), shared));
      }
    }
    return sum(frame, inHeader, Ipv6Header.ADDRESS_BYTES);
  }

  private static int sum(ParsedFrame frame, int offset, int bytes) {
    return Checksums.sum(frame.address + offset, bytes);
  }
}

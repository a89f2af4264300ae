package dev.nfork.testing;

import dev.nfork.testing.Dissection.Transport;

/** Computes and checks a frame's checksums from all their bytes (RFC 1071). */
final class WireChecksums {
  private static final int LOOSE_SOURCE_ROUTE = 131;
  private static final int STRICT_SOURCE_ROUTE = 137;
  private static final int SEGMENT_ROUTE = 4;

  private WireChecksums() {}

  /** Writes the checksums into the array, and returns it. */
  static byte[] fillIn(byte[] bytes) {
    Dissection frame = new Dissection(bytes);
    if (frame.isIpv4()) {
      Wire.put(bytes, frame.l3 + 10, 2, 0);
      Wire.put(bytes, frame.l3 + 10, 2, checksum(frame.slice(frame.l3, frame.l4)));
    }
    if (hasTransportChecksum(frame)) {
      Wire.put(bytes, transportField(frame), 2, 0);
      int checksum = checksum(covered(frame));
      boolean reserved = checksum == 0 && frame.transport == Transport.UDP;
      Wire.put(bytes, transportField(frame), 2, reserved ? 0xFFFF : checksum);
    }
    return bytes;
  }

  static boolean areValid(Dissection frame) {
    return areOwnValid(frame)
        && (!frame.isIcmpError()
            || areOwnValid(new Dissection(Wire.join(frame.slice(0, frame.l3), frame.payload()))));
  }

  private static boolean areOwnValid(Dissection frame) {
    return (!frame.isIpv4() || checksum(frame.slice(frame.l3, frame.l4)) == 0)
        && (!hasTransportChecksum(frame) || checksum(covered(frame)) == 0);
  }

  private static boolean hasTransportChecksum(Dissection frame) {
    if (frame.transport == Transport.NONE || frame.isFragment() || frame.statedEnd > frame.end()) {
      return false;
    }
    return frame.transport != Transport.UDP
        || !frame.isIpv4()
        || frame.number(transportField(frame), 2) != 0;
  }

  private static int transportField(Dissection frame) {
    return frame.l4
        + switch (frame.transport) {
          case TCP -> 16;
          case UDP -> 6;
          case ICMP, NONE -> 2;
        };
  }

  private static byte[] covered(Dissection frame) {
    byte[] segment = frame.slice(frame.l4, frame.end());
    if (frame.isIpv4() && frame.transport == Transport.ICMP) {
      return segment;
    }
    int size = frame.isIpv4() ? 4 : 16;
    int src = frame.l3 + (frame.isIpv4() ? 12 : 8);
    int dst = frame.isIpv4() ? finalIpv4Destination(frame) : finalIpv6Destination(frame);
    return Wire.join(
        frame.slice(src, src + size),
        frame.slice(dst, dst + size),
        Wire.number(4, segment.length),
        Wire.number(4, frame.protocol),
        segment);
  }

  private static int finalIpv4Destination(Dissection frame) {
    int option = frame.l3 + 20;
    while (option + 7 <= frame.l4 && frame.number(option, 1) != 0) {
      int type = frame.number(option, 1);
      int size = type == 1 ? 1 : Math.max(2, frame.number(option + 1, 1));
      boolean isRoute = type == LOOSE_SOURCE_ROUTE || type == STRICT_SOURCE_ROUTE;
      if (isRoute
          && size >= 7
          && option + size <= frame.l4
          && frame.number(option + 2, 1) <= size) {
        return option + size - 4;
      }
      option += size;
    }
    return frame.l3 + 16;
  }

  /** Routing types 0 and 2 end with the last hop, and a segment list starts with it. */
  private static int finalIpv6Destination(Dissection frame) {
    int route = frame.routingHeader;
    if (route > 0 && frame.number(route + 1, 1) >= 2 && frame.number(route + 3, 1) > 0) {
      int type = frame.number(route + 2, 1);
      if (type == SEGMENT_ROUTE) {
        return route + 8;
      }
      if (type == 0 || type == 2) {
        return route + (frame.number(route + 1, 1) + 1) * 8 - 16;
      }
    }
    return frame.l3 + 24;
  }

  private static int checksum(byte[] bytes) {
    int sum = 0;
    for (int i = 0; i < bytes.length; i++) {
      sum += (bytes[i] & 0xFF) << (i % 2 == 0 ? 8 : 0);
      sum = (sum & 0xFFFF) + (sum >>> 16);
    }
    return sum ^ 0xFFFF;
  }
}

package dev.nfork.testing;

import dev.nfork.testing.Dissection.Network;
import dev.nfork.testing.Dissection.Transport;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Changed copies of a frame. */
final class Edits {
  private static final int MACS_BYTES = 12;

  private Edits() {}

  static byte[] withMacs(Dissection frame, byte[] src, byte[] dst) {
    frame.requireEthernet();
    byte[] bytes = Wire.join(dst, src, frame.slice(MACS_BYTES, frame.length()));
    if (frame.network == Network.ARP) {
      System.arraycopy(src, 0, bytes, frame.l3 + Dissection.ARP_SENDER, src.length);
    }
    return bytes;
  }

  static byte[] withVlan(Dissection frame, int id) {
    frame.requireEthernet();
    if (id < 0 || id > 4095) {
      throw new IllegalArgumentException("a VLAN id must be 0 to 4095, not " + id);
    }
    return Wire.join(
        frame.slice(0, MACS_BYTES),
        Wire.number(2, frame.l3 == Dissection.ETHERNET_BYTES ? 0x8100 : 0x88A8),
        Wire.number(2, id),
        frame.slice(MACS_BYTES, frame.length()));
  }

  static byte[] withPayload(Dissection frame, byte[] payload) {
    frame.require(!frame.isFragment(), "a whole datagram");
    byte[] bytes = Wire.join(frame.slice(0, frame.payloadStart), payload);
    if (frame.transport == Transport.UDP) {
      Wire.put(bytes, frame.l4 + 4, 2, bytes.length - frame.l4);
    }
    return frame.isIp() ? withIpLength(frame, bytes) : bytes;
  }

  static List<byte[]> fragments(Dissection frame, int maxBytes) {
    frame.require(
        frame.isIp() && !frame.isFragment() && frame.statedEnd <= frame.length(),
        "a whole datagram");
    // IPv4 options are repeated in every fragment. IPv6 extension headers are split like payload.
    int dataStart = frame.isIpv4() ? frame.l4 : frame.l3 + 40;
    int overhead = dataStart + (frame.isIpv4() ? 0 : 8);
    if (maxBytes < overhead + 8) {
      throw new IllegalArgumentException(
          "a fragment needs at least " + (overhead + 8) + " bytes, not " + maxBytes);
    }
    int step = (maxBytes - overhead) / 8 * 8;
    int id = Arrays.hashCode(frame.slice(0, frame.length()));
    List<byte[]> fragments = new ArrayList<>();
    for (int from = dataStart; from < frame.end(); from += step) {
      int to = Math.min(from + step, frame.end());
      int offset = from - dataStart;
      int more = to < frame.end() ? 1 : 0;
      byte[] headers = frame.slice(0, dataStart);
      if (frame.isIpv4()) {
        Wire.put(headers, frame.l3 + 4, 2, (id ^ (id >>> 16)) & 0xFFFF);
        Wire.put(headers, frame.l3 + 6, 2, more << 13 | offset / 8);
      } else {
        byte[] next = {headers[frame.l3 + 6], 0};
        Wire.put(headers, frame.l3 + 6, 1, Dissection.IPV6_FRAGMENT);
        headers = Wire.join(headers, next, Wire.number(2, offset | more), Wire.number(4, id));
      }
      fragments.add(withIpLength(frame, Wire.join(headers, frame.slice(from, to))));
    }
    return fragments;
  }

  private static byte[] withIpLength(Dissection layout, byte[] bytes) {
    if (layout.isIpv4()) {
      Wire.put(bytes, layout.l3 + 2, 2, bytes.length - layout.l3);
    } else {
      Wire.put(bytes, layout.l3 + 4, 2, bytes.length - layout.l3 - 40);
    }
    return WireChecksums.fillIn(bytes);
  }
}

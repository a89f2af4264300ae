package dev.nfork.testing;

import dev.nfork.Arp;
import dev.nfork.Ethernet;
import dev.nfork.IpAddress;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.HexFormat;

/** Writes new headers. Each offset is that of its field in the protocol's RFC. */
final class Wire {
  static final HexFormat MAC_TEXT = HexFormat.ofDelimiter(":");
  static final String DEFAULT_SRC = "02:00:00:00:00:01";
  static final String DEFAULT_DST = "02:00:00:00:00:02";

  private static final int TTL = 64;

  private Wire() {}

  static byte[] mac(String text) {
    if (!text.matches("\\p{XDigit}{2}(:\\p{XDigit}{2}){5}")) {
      throw new IllegalArgumentException(
          "'" + text + "' is not an Ethernet address such as " + DEFAULT_SRC);
    }
    return MAC_TEXT.parseHex(text);
  }

  static byte[] ethernet(byte[] src, byte[] dst, int etherType) {
    return join(dst, src, number(2, etherType));
  }

  static byte[] arpRequest(IpAddress sender, IpAddress target) {
    if (!sender.isIpv4() || !target.isIpv4()) {
      throw new IllegalArgumentException("ARP is for IPv4, not " + sender + " and " + target);
    }
    return join(
        ethernet(mac(DEFAULT_SRC), mac("ff:ff:ff:ff:ff:ff"), Ethernet.TYPE_ARP),
        arp(Arp.REQUEST, mac(DEFAULT_SRC), sender, new byte[6], target));
  }

  static byte[] arp(
      int operation, byte[] senderMac, IpAddress sender, byte[] targetMac, IpAddress target) {
    return join(
        new byte[] {0, 1, 8, 0, 6, 4},
        number(2, operation),
        senderMac,
        address(sender),
        targetMac,
        address(target));
  }

  /** A whole frame between the default Ethernet addresses. */
  static byte[] ip(IpAddress src, IpAddress dst, int protocol, byte[] transport) {
    int etherType = src.isIpv4() ? Ethernet.TYPE_IPV4 : Ethernet.TYPE_IPV6;
    return ip(
        ethernet(mac(DEFAULT_SRC), mac(DEFAULT_DST), etherType), src, dst, protocol, transport);
  }

  /** A whole frame, with its checksums. */
  static byte[] ip(byte[] ethernet, IpAddress src, IpAddress dst, int protocol, byte[] transport) {
    if (src.isIpv4() != dst.isIpv4()) {
      throw new IllegalArgumentException(src + " and " + dst + " are of different IP versions");
    }
    byte[] header = new byte[src.isIpv4() ? 12 : 8];
    if (src.isIpv4()) {
      put(header, 0, 1, 0x45);
      put(header, 2, 2, 20 + transport.length);
      put(header, 8, 1, TTL);
      put(header, 9, 1, protocol);
    } else {
      put(header, 0, 1, 0x60);
      put(header, 4, 2, transport.length);
      put(header, 6, 1, protocol);
      put(header, 7, 1, TTL);
    }
    return WireChecksums.fillIn(join(ethernet, header, address(src), address(dst), transport));
  }

  static byte[] tcp(int srcPort, int dstPort, int sequence, int acknowledgment, int flags) {
    byte[] header = new byte[20];
    put(header, 0, 2, srcPort);
    put(header, 2, 2, dstPort);
    put(header, Dissection.TCP_SEQUENCE, 4, sequence);
    put(header, Dissection.TCP_ACKNOWLEDGMENT, 4, acknowledgment);
    put(header, 12, 1, 5 << 4);
    put(header, Dissection.TCP_FLAGS, 1, flags);
    put(header, 14, 2, 0xFFFF);
    return header;
  }

  /** The checksum is not 0, which would say that none is wanted. */
  static byte[] udp(int srcPort, int dstPort) {
    return join(number(2, srcPort), number(2, dstPort), number(2, 8), number(2, 0xFFFF));
  }

  static byte[] icmp(int type, int code, int id, int sequence) {
    return join(number(1, type), number(1, code), new byte[2], number(2, id), number(2, sequence));
  }

  static byte[] number(int size, int value) {
    byte[] bytes = new byte[size];
    put(bytes, 0, size, value);
    return bytes;
  }

  /** Writes a big-endian number of 1 to 4 bytes. */
  static void put(byte[] bytes, int offset, int size, int value) {
    if (size < Integer.BYTES && value >>> (8 * size) != 0) {
      throw new IllegalArgumentException(value + " does not fit a field of " + 8 * size + " bits");
    }
    for (int i = 0; i < size; i++) {
      bytes[offset + i] = (byte) (value >> (8 * (size - 1 - i)));
    }
  }

  static byte[] join(byte[]... parts) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    for (byte[] part : parts) {
      all.writeBytes(part);
    }
    return all.toByteArray();
  }

  private static byte[] address(IpAddress address) {
    return address.isIpv4()
        ? number(4, address.ipv4Bits())
        : ByteBuffer.allocate(16).putLong(address.high()).putLong(address.low()).array();
  }
}

package dev.nfork.internal.packet;

import dev.nfork.testing.TestPacket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;

/** Well-formed frames of every shape, and ways to bend them. Offsets assume no VLAN tag. */
final class Samples {
  static final String PAYLOAD = "an odd number of bytes.";
  static final TestPacket TCP = TestPacket.tcp("10.0.0.1", 40_001, "192.0.2.7", 40_002);
  static final TestPacket UDP = TestPacket.udp("10.0.0.1", 40_001, "192.0.2.7", 40_002);
  static final TestPacket ECHO = TestPacket.echoRequest("10.0.0.1", "192.0.2.7", 40_001);
  static final TestPacket TCP6 = TestPacket.tcp("2001:db8::1", 40_001, "2001:db8::7", 40_002);
  static final TestPacket UDP6 = TestPacket.udp("2001:db8::1", 40_001, "2001:db8::7", 40_002);
  static final TestPacket ECHO6 = TestPacket.echoRequest("2001:db8::1", "2001:db8::7", 40_001);

  private static final String HOP = "20010db8000000000000000000000011";
  private static final String LAST_HOP = "20010db8000000000000000000000099";

  private Samples() {}

  /** Whole datagrams from port 40,001 that carry {@link #PAYLOAD}. */
  static List<TestPacket> datagrams() {
    List<TestPacket> headers = new ArrayList<>();
    for (TestPacket ipv4 : List.of(TCP, UDP, ECHO, withTcpOptions(TCP, "020405b4 01030307"))) {
      headers.addAll(List.of(ipv4, ipv4.withVlan(7), ipv4.withVlan(7).withVlan(8)));
      headers.add(withIpOptions(ipv4, "94040000"));
      headers.add(withIpOptions(ipv4, "01 830b04 c6336401 c6336402"));
      headers.add(withIpOptions(ipv4, "01 890708 c6336401"));
    }
    for (TestPacket ipv6 : List.of(TCP6, UDP6, ECHO6)) {
      headers.addAll(List.of(ipv6, ipv6.withVlan(7)));
      headers.add(withExtension(withExtension(ipv6, 60, "00 010400000000"), 0, "00 010400000000"));
      headers.add(withExtension(ipv6, 44, "00 0000 12345678"));
      headers.add(withExtension(ipv6, 51, "04 0000 00000100 00000001" + "ab".repeat(12)));
      headers.add(withExtension(ipv6, 43, "04 00 02 00000000" + HOP + LAST_HOP));
      headers.add(withExtension(ipv6, 43, "04 04 01 01000000" + LAST_HOP + HOP));
      headers.add(withExtension(ipv6, 43, "04 04 00 01000000" + LAST_HOP + HOP));
    }
    List<TestPacket> all = new ArrayList<>();
    for (TestPacket header : headers) {
      TestPacket datagram = header.withPayload(PAYLOAD);
      all.addAll(List.of(datagram, resized(datagram, datagram.length() + 5)));
    }
    return all;
  }

  /** The datagrams, and frames that are something else. */
  static List<TestPacket> all() {
    List<TestPacket> all = datagrams();
    all.add(TestPacket.arpRequest("10.0.0.1", "10.0.0.2"));
    all.add(TestPacket.ethernet("02:00:00:00:00:01", "02:00:00:00:00:02", 3).withPayload("llc"));
    all.add(TCP.icmpError("10.0.0.9", 3, 1));
    all.add(UDP6.icmpError("2001:db8::9", 1, 0));
    all.add(patched(TCP.withPayload(PAYLOAD.repeat(60)), 16, "0000"));
    all.addAll(TCP.withPayload(PAYLOAD.repeat(9)).fragments(120));
    all.addAll(UDP6.withPayload(PAYLOAD.repeat(9)).fragments(120));
    return all;
  }

  /** Overwrites bytes, and no checksum. */
  static TestPacket patched(TestPacket packet, int offset, String hex) {
    return TestPacket.of(ByteBuffer.wrap(packet.bytes()).put(offset, hex(hex)).array());
  }

  /** Cuts the frame, or pads it with bytes that are not zero. */
  static TestPacket resized(TestPacket packet, int length) {
    byte[] bytes = Arrays.copyOf(packet.bytes(), length);
    Arrays.fill(bytes, Math.min(packet.length(), length), length, (byte) 0x5C);
    return TestPacket.of(bytes);
  }

  static TestPacket withIpOptions(TestPacket packet, String options) {
    ByteBuffer frame = inserted(packet, 34, hex(options), 16);
    return checksummed(frame.put(14, (byte) (0x45 + hex(options).length / 4)));
  }

  static TestPacket withTcpOptions(TestPacket packet, String options) {
    ByteBuffer frame = inserted(packet, 54, hex(options), 16);
    return checksummed(frame.put(46, (byte) ((5 + hex(options).length / 4) << 4)));
  }

  /** Puts an extension header, given without its next-header byte, first in the chain. */
  static TestPacket withExtension(TestPacket packet, int type, String header) {
    ByteBuffer frame = inserted(packet, 54, hex("00" + header), 18);
    return checksummed(frame.put(54, frame.get(20)).put(20, (byte) type));
  }

  private static ByteBuffer inserted(TestPacket packet, int offset, byte[] part, int lengthField) {
    byte[] old = packet.bytes();
    ByteBuffer frame = ByteBuffer.allocate(old.length + part.length);
    frame.put(old, 0, offset).put(part).put(old, offset, old.length - offset);
    return frame.putShort(lengthField, (short) (frame.getShort(lengthField) + part.length));
  }

  private static TestPacket checksummed(ByteBuffer frame) {
    byte[] bytes = new byte[frame.capacity()];
    frame.get(0, bytes);
    return TestPacket.of(bytes).withTtl(64);
  }

  private static byte[] hex(String text) {
    return HexFormat.of().parseHex(text.replace(" ", ""));
  }
}

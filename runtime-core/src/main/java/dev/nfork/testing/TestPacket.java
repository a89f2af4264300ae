package dev.nfork.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nfork.Ip;
import dev.nfork.IpAddress;
import dev.nfork.Tcp;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An immutable Ethernet frame, for building a test's inputs and inspecting its outputs.
 *
 * {@snippet :
 * TestPacket syn = TestPacket.tcp("10.0.0.1", 1234, "192.0.2.7", 80).withFlags(Tcp.SYN);
 * TestPacket synAck = syn.reply();
 * }
 *
 * <p>A packet is IPv6 when its addresses are. A new one goes from 02:00:00:00:00:01 to
 * 02:00:00:00:00:02 with a TTL of 64, no payload and no padding. Lengths and checksums are filled
 * in. A method that needs a header which the frame lacks throws {@link IllegalStateException}, and
 * a value that does not fit its field is an {@link IllegalArgumentException}.
 */
public final class TestPacket {
  private final Dissection frame;

  private TestPacket(byte[] bytes) {
    this.frame = new Dissection(bytes);
  }

  /** A TCP segment with only the ACK flag. */
  public static TestPacket tcp(String srcIp, int srcPort, String dstIp, int dstPort) {
    return ip(srcIp, dstIp, Ip.TCP, Wire.tcp(srcPort, dstPort, 0, 0, Tcp.ACK));
  }

  /** A UDP datagram. */
  public static TestPacket udp(String srcIp, int srcPort, String dstIp, int dstPort) {
    return ip(srcIp, dstIp, Ip.UDP, Wire.udp(srcPort, dstPort));
  }

  /** An ICMP or ICMPv6 echo request. */
  public static TestPacket echoRequest(String srcIp, String dstIp, int id) {
    boolean ipv4 = IpAddress.parse(srcIp).isIpv4();
    byte[] echo = Wire.icmp(ipv4 ? 8 : 128, 0, id, 1);
    return ip(srcIp, dstIp, ipv4 ? Ip.ICMP : Ip.ICMPV6, echo);
  }

  /** A broadcast ARP request. */
  public static TestPacket arpRequest(String senderIp, String targetIp) {
    return new TestPacket(Wire.arpRequest(IpAddress.parse(senderIp), IpAddress.parse(targetIp)));
  }

  /** A bare Ethernet header. Addresses are written as {@code 02:00:00:00:00:01}. */
  public static TestPacket ethernet(String srcMac, String dstMac, int etherType) {
    return new TestPacket(Wire.ethernet(Wire.mac(srcMac), Wire.mac(dstMac), etherType));
  }

  /** A copy of any bytes, well formed or not. */
  public static TestPacket of(byte[] frame) {
    return new TestPacket(frame.clone());
  }

  /** This packet with other Ethernet addresses. An ARP message's sender follows the source. */
  public TestPacket withMacs(String srcMac, String dstMac) {
    return new TestPacket(Edits.withMacs(frame, Wire.mac(srcMac), Wire.mac(dstMac)));
  }

  /** This packet inside one more VLAN tag: 802.1Q for the first, then 802.1ad. */
  public TestPacket withVlan(int id) {
    return new TestPacket(Edits.withVlan(frame, id));
  }

  /** This packet with another time to live or hop limit. */
  public TestPacket withTtl(int ttl) {
    return with(frame.ttlOffset(), 1, ttl);
  }

  /** This segment with exactly these flags, such as {@code Tcp.SYN | Tcp.ACK}. */
  public TestPacket withFlags(int flags) {
    return with(frame.tcpOffset() + Dissection.TCP_FLAGS, 1, flags);
  }

  /** This segment with another sequence number. */
  public TestPacket withSequence(int sequence) {
    return with(frame.tcpOffset() + Dissection.TCP_SEQUENCE, 4, sequence);
  }

  /** This segment with another acknowledgment number. */
  public TestPacket withAcknowledgment(int acknowledgment) {
    return with(frame.tcpOffset() + Dissection.TCP_ACKNOWLEDGMENT, 4, acknowledgment);
  }

  /** This packet with text, in UTF-8, as its payload. */
  public TestPacket withPayload(String text) {
    return withPayload(text.getBytes(UTF_8));
  }

  /** This packet with another payload, and no padding. */
  public TestPacket withPayload(byte[] payload) {
    return new TestPacket(Edits.withPayload(frame, payload));
  }

  /**
   * The answer from the other end, with the same VLAN tags: an empty UDP datagram, an echo reply,
   * an ARP reply, or an empty TCP segment that acknowledges this one and answers SYN with SYN.
   */
  public TestPacket reply() {
    return new TestPacket(Answers.reply(frame));
  }

  /**
   * An ICMP or ICMPv6 error to this packet's source. It quotes as much as fits in 576 bytes of IPv4
   * or 1,280 of IPv6; {@link #withPayload(byte[])} can make the quote shorter.
   */
  public TestPacket icmpError(String fromIp, int type, int code) {
    return new TestPacket(Answers.icmpError(frame, IpAddress.parse(fromIp), type, code));
  }

  /**
   * This packet's fragments in order, as frames of at most {@code maxBytes}, or the packet alone if
   * it fits. Their identification follows from the packet's bytes.
   */
  public List<TestPacket> fragments(int maxBytes) {
    return length() <= maxBytes
        ? List.of(this)
        : Edits.fragments(frame, maxBytes).stream().map(TestPacket::new).toList();
  }

  /** A copy of the frame. */
  public byte[] bytes() {
    return frame.slice(0, length());
  }

  /** The frame's length in bytes. */
  public int length() {
    return frame.length();
  }

  /** The Ethernet source, in lower case. */
  public String srcMac() {
    return Wire.MAC_TEXT.formatHex(frame.srcMac());
  }

  /** The Ethernet destination, in lower case. */
  public String dstMac() {
    return Wire.MAC_TEXT.formatHex(frame.dstMac());
  }

  /** The IP source or the ARP sender, as {@link IpAddress#toString} writes it. */
  public String srcIp() {
    return frame.srcIp().toString();
  }

  /** The IP destination or the ARP target, as {@link IpAddress#toString} writes it. */
  public String dstIp() {
    return frame.dstIp().toString();
  }

  /** The source port, or an echo's id. */
  public int srcPort() {
    return frame.srcPort();
  }

  /** The destination port, or an echo's id. */
  public int dstPort() {
    return frame.dstPort();
  }

  /** The time to live, or the hop limit. */
  public int ttl() {
    return frame.number(frame.ttlOffset(), 1);
  }

  /** The TCP flags. */
  public int flags() {
    return frame.tcpFlags();
  }

  /** The TCP sequence number. */
  public int sequence() {
    return frame.tcpSequence();
  }

  /** The TCP acknowledgment number. */
  public int acknowledgment() {
    return frame.tcpAcknowledgment();
  }

  /** What follows the last header, without Ethernet padding if the packet is IP. */
  public byte[] payload() {
    return frame.payload();
  }

  /**
   * Whether the checksums of IPv4, TCP, UDP and ICMP are right, also in the packet that an ICMP
   * error quotes. One that covers bytes which the frame does not hold is not judged, and nor is a
   * UDP checksum of 0 over IPv4.
   */
  public boolean hasValidChecksums() {
    return WireChecksums.areValid(frame);
  }

  /** Whether the other is a packet with the same bytes. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof TestPacket packet && Arrays.equals(bytes(), packet.bytes());
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(bytes());
  }

  /** One line in the manner of tcpdump, for people to read. */
  @Override
  public String toString() {
    return PacketLine.of(frame);
  }

  private static TestPacket ip(String srcIp, String dstIp, int protocol, byte[] transport) {
    return new TestPacket(
        Wire.ip(IpAddress.parse(srcIp), IpAddress.parse(dstIp), protocol, transport));
  }

  private TestPacket with(int offset, int size, int value) {
    byte[] bytes = bytes();
    Wire.put(bytes, offset, size, value);
    return new TestPacket(WireChecksums.fillIn(bytes));
  }
}

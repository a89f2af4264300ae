package dev.nfork.internal.packet;

import dev.nfork.Arp;
import dev.nfork.ByteView;
import dev.nfork.Ethernet;
import dev.nfork.Icmp;
import dev.nfork.Ip;
import dev.nfork.Ipv4;
import dev.nfork.Ipv6;
import dev.nfork.Packet;
import dev.nfork.Tcp;
import dev.nfork.Udp;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.BufferBounds;
import java.util.Objects;

/**
 * A port's frame as a handler sees it. A worker reuses a few of these: a port fills one in, the
 * worker calls {@link #begin}, and {@link #undo} after an attempt that does not commit.
 *
 * <p>Parsing, undoing and Ethernet are superclasses and not fields, so that the packet path loads
 * no pointer to reach them.
 */
public final class PacketBuffer extends EthernetHeader implements Packet {
  private static final int SRC_PORT = 0;
  private static final int DST_PORT = 2;

  private final int portCount;
  private final ArpMessage arp = new ArpMessage(this);
  private final IpHeader ip = new IpHeader(this);
  private final Ipv4Header ipv4 = new Ipv4Header(this);
  private final Ipv6Header ipv6 = new Ipv6Header(this);
  private final TcpHeader tcp = new TcpHeader(this);
  private final UdpHeader udp = new UdpHeader(this);
  private final IcmpHeader icmp = new IcmpHeader(this);
  private final PacketBytes payload = new PacketBytes(this, PacketBytes.Part.PAYLOAD);
  private final PacketBytes wholeFrame = new PacketBytes(this, PacketBytes.Part.FRAME);

  /**
   * @param bounds knows how far a frame can grow
   * @param memory gives the room to save original bytes
   */
  public PacketBuffer(BufferBounds bounds, OffHeap memory, int portCount) {
    super(bounds, memory);
    if (portCount < 0 || portCount > MAX_PORTS) {
      throw new IllegalArgumentException("0 to " + MAX_PORTS + " ports, not " + portCount);
    }
    this.portCount = portCount;
  }

  /**
   * Makes this spare buffer a read-only parse of the packet that an ICMP error quotes, for building
   * a key. Its port, tags and EtherType are the error's. The quote may end eight bytes into TCP, so
   * of that header only the ports may be read.
   *
   * @return false if it is no error, or does not quote a whole IP header of its own version
   */
  public boolean parseQuoted(PacketBuffer error) {
    if (!error.has(ICMP_ERROR)) {
      return false;
    }
    address = error.address;
    length = error.end();
    port = error.port;
    makeReadOnly();
    Parser.parseQuote(this, error);
    return has(IP);
  }

  @Override
  public void send(int port) {
    if (Integer.compareUnsigned(port, portCount) >= 0) {
      throw Misuse.noPort(port, portCount);
    }
    outPorts = 1L << port;
  }

  @Override
  public void flood() {
    // A new packet's port is -1, which shifts to the sign bit and so excludes no port.
    outPorts = ((1L << portCount) - 1) & ~(1L << port);
    if (outPorts == NO_VERDICT) {
      markDropped("no-port");
    }
  }

  @Override
  public void drop(String reason) {
    markDropped(Objects.requireNonNull(reason, "a drop needs a reason"));
  }

  @Override
  public int inPort() {
    return port;
  }

  @Override
  public int length() {
    return length;
  }

  @Override
  public boolean isArp() {
    return has(ARP);
  }

  @Override
  public boolean isIp() {
    return has(IP);
  }

  @Override
  public boolean isIpv4() {
    return has(IPV4);
  }

  @Override
  public boolean isIpv6() {
    return has(IPV6);
  }

  @Override
  public boolean isTcp() {
    return has(TCP);
  }

  @Override
  public boolean isUdp() {
    return has(UDP);
  }

  @Override
  public boolean isIcmp() {
    return has(ICMP);
  }

  @Override
  public Ethernet ethernet() {
    requireHeader();
    return this;
  }

  @Override
  public Arp arp() {
    require(ARP);
    return arp;
  }

  @Override
  public Ip ip() {
    require(IP);
    return ip;
  }

  @Override
  public Ipv4 ipv4() {
    require(IPV4);
    return ipv4;
  }

  @Override
  public Ipv6 ipv6() {
    require(IPV6);
    return ipv6;
  }

  @Override
  public Tcp tcp() {
    require(TCP);
    return tcp;
  }

  @Override
  public Udp udp() {
    require(UDP);
    return udp;
  }

  @Override
  public Icmp icmp() {
    require(ICMP);
    return icmp;
  }

  @Override
  public boolean hasPorts() {
    return has(PORTS);
  }

  @Override
  public int srcPort() {
    return uint16(portOffset(SRC_PORT));
  }

  @Override
  public int dstPort() {
    return uint16(portOffset(DST_PORT));
  }

  @Override
  public void setSrcPort(int port) {
    setPort(SRC_PORT, port);
  }

  @Override
  public void setDstPort(int port) {
    setPort(DST_PORT, port);
  }

  @Override
  public ByteView payload() {
    return payload;
  }

  @Override
  public void resizePayload(int length) {
    PayloadResizer.resize(this, length);
  }

  @Override
  public ByteView bytes() {
    return wholeFrame;
  }

  @Override
  public void growFront(int bytes) {
    extendFront(bytes);
    parse();
  }

  @Override
  public void shrinkFront(int bytes) {
    cutFront(bytes);
    parse();
  }

  @Override
  public void growBack(int bytes) {
    Misuse.checkBytes(bytes, capacity() - length);
    zero(length, bytes);
    length += bytes;
    parse();
  }

  @Override
  public void shrinkBack(int bytes) {
    Misuse.checkBytes(bytes, length);
    length -= bytes;
    parse();
  }

  @Override
  public void updateChecksums() {
    Checksums.computeIpv4(this);
    Checksums.computeTransport(this);
  }

  private void setPort(int field, int value) {
    Checksums.setTransport16(this, portOffset(field), Misuse.checkField(value, 0xFFFF, "a port"));
  }

  private int portOffset(int field) {
    require(PORTS);
    return l4Offset + (has(ICMP) ? IcmpHeader.ECHO_ID : field);
  }
}

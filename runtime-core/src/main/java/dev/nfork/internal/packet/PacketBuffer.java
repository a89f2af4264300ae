package dev.nfork.internal.packet;

import dev.nfork.Arp;
import dev.nfork.ByteView;
import dev.nfork.Ethernet;
import dev.nfork.Icmp;
import dev.nfork.Ip;
import dev.nfork.IpAddress;
import dev.nfork.Ipv4;
import dev.nfork.Ipv6;
import dev.nfork.Packet;
import dev.nfork.Quote;
import dev.nfork.Tcp;
import dev.nfork.Udp;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.BufferBounds;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A port's frame as a handler sees it. A worker reuses a few of these: a port fills one in, the
 * worker calls {@link #begin}, and {@link #undo} after an attempt that does not commit.
 *
 * <p>Parsing, undoing and IP are superclasses and not fields, so that the packet path loads no
 * pointer to reach them.
 */
public final class PacketBuffer extends IpHeader implements Packet {
  private static final int SRC_PORT = 0;
  private static final int DST_PORT = 2;

  private final int portCount;
  private final OffHeap spareMemory;
  private final ArpMessage arp = new ArpMessage(this);
  private final EthernetHeader ethernet = new EthernetHeader(this);
  private final TcpHeader tcp = new TcpHeader(this);
  private final UdpHeader udp = new UdpHeader(this);
  private final IcmpHeader icmp = new IcmpHeader(this);
  private final PacketBytes payload = new PacketBytes(this, PacketBytes.Part.PAYLOAD);
  private final PacketBytes wholeFrame = new PacketBytes(this, PacketBytes.Part.FRAME);

  /** Made when first needed, since it has a packet of its own. */
  private @Nullable QuotedPacket quote;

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
    spareMemory = memory;
  }

  /** One that an NF's handlers get, which is parsed as the NF has asked. */
  public PacketBuffer(BufferBounds bounds, OffHeap memory, int portCount, Parsing parsing) {
    this(bounds, memory, portCount);
    unwraps = parsing.unwrap();
    seesIcmpQueries = parsing.icmpQueries();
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
    hasNextHop = false;
  }

  @Override
  public void sendVia(int port, IpAddress nextHop) {
    long high = nextHop.high();
    long low = nextHop.low();
    send(port);
    hasNextHop = true;
    nextHopHigh = high;
    nextHopLow = low;
  }

  @Override
  public void flood() {
    // A new packet's port is -1, which shifts to the sign bit and so excludes no port.
    outPorts = ((1L << portCount) - 1) & ~(1L << port);
    hasNextHop = false;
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
  public boolean mayHideIp() {
    return Wrappers.mayHideIp(this);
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
    return has(TCP_HEADER);
  }

  @Override
  public boolean isUdp() {
    return has(UDP_HEADER);
  }

  @Override
  public boolean isIcmp() {
    return has(ICMP_HEADER);
  }

  @Override
  public Ethernet ethernet() {
    ethernet.requireHeader();
    return ethernet;
  }

  @Override
  public Arp arp() {
    require(ARP);
    return arp;
  }

  @Override
  public Ip ip() {
    require(IP);
    return this;
  }

  @Override
  public Ipv4 ipv4() {
    require(IPV4);
    return this;
  }

  @Override
  public Ipv6 ipv6() {
    require(IPV6);
    return this;
  }

  @Override
  public Tcp tcp() {
    require(TCP_HEADER);
    return tcp;
  }

  @Override
  public Udp udp() {
    require(UDP_HEADER);
    return udp;
  }

  @Override
  public Icmp icmp() {
    require(ICMP_HEADER);
    return icmp;
  }

  @Override
  public boolean hasQuote() {
    if (!has(ICMP_ERROR)) {
      return false;
    }
    quote =
        quote == null
            ? new QuotedPacket(this, new PacketBuffer(BufferBounds.FIXED, spareMemory, 0))
            : quote;
    return quote.parse();
  }

  @Override
  public Quote quote() {
    if (!hasQuote()) {
      throw Misuse.missing("quoted packet", "hasQuote()");
    }
    return Objects.requireNonNull(quote);
  }

  @Override
  public boolean hasPorts() {
    return has(PORTS);
  }

  @Override
  public int srcPort() {
    require(PORTS);
    return ports() >>> 16;
  }

  @Override
  public int dstPort() {
    require(PORTS);
    return ports() & 0xFFFF;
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
  public void encapsulate(IpAddress src, IpAddress dst, int protocol, int headerBytes) {
    if (src.isIpv4() != dst.isIpv4()) {
      throw Misuse.mixedVersions();
    } else if (src.isIpv4()) {
      Tunnels.inIpv4(this, (int) src.low(), (int) dst.low(), protocol, headerBytes);
    } else {
      Tunnels.inIpv6(this, protocol, headerBytes);
      setSrc(src);
      setDst(dst);
    }
  }

  @Override
  public boolean decapsulate(int headerBytes) {
    return Tunnels.unwrap(this, headerBytes);
  }

  @Override
  public void encapsulateInUdp(
      IpAddress src, int srcPort, IpAddress dst, int dstPort, int headerBytes) {
    encapsulate(src, dst, Ip.UDP, Overlays.withUdpHeader(srcPort, dstPort, headerBytes));
    Overlays.writeUdp(this, srcPort, dstPort);
  }

  @Override
  public boolean decapsulateFromUdp(int headerBytes) {
    return Overlays.unwrapFromUdp(this, headerBytes);
  }

  @Override
  public void encapsulateFrame(IpAddress src, IpAddress dst, int protocol, int headerBytes) {
    Overlays.wrapFrame(this, src, dst, protocol, headerBytes);
  }

  @Override
  public void encapsulateFrameInUdp(
      IpAddress src, int srcPort, IpAddress dst, int dstPort, int headerBytes) {
    encapsulateFrame(src, dst, Ip.UDP, Overlays.withUdpHeader(srcPort, dstPort, headerBytes));
    Overlays.writeUdp(this, srcPort, dstPort);
  }

  @Override
  public boolean decapsulateFrame(int headerBytes) {
    return Overlays.unwrapFrame(this, headerBytes);
  }

  @Override
  public int flowHash() {
    return (int) (FlowHash.of(this, FRAGMENT) >>> 16) & Integer.MAX_VALUE;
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
    require(PORTS);
    Misuse.checkField(value, 0xFFFF, "a port");
    if (has(PLAIN)) {
      PlainRewrites.setPort(this, field, value);
    } else if (has(LATER_FRAGMENT)) {
      laterPorts =
          field == SRC_PORT ? value << 16 | (laterPorts & 0xFFFF) : (laterPorts & ~0xFFFF) | value;
    } else {
      Checksums.setTransport16(
          this, l4Offset + (has(ICMP_HEADER) ? IcmpHeader.ECHO_ID : field), value);
    }
  }
}

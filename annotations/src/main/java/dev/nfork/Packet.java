package dev.nfork;

/**
 * One Ethernet frame, valid until its handler returns.
 *
 * <p>The last verdict given counts. A packet with none is dropped as {@code no-verdict}.
 *
 * <p>A header is there only if it is whole and well formed. Asking for one that is not there throws
 * {@link IllegalStateException}, and access outside the packet throws {@link
 * IndexOutOfBoundsException}. A value that does not fit its field throws {@link
 * IllegalArgumentException}. Each costs that one packet. Setters on headers and on the payload
 * adjust every checksum that covers the field, so a right checksum stays right.
 */
public interface Packet {
  /** Sends the packet out of a port. */
  void send(int port);

  /**
   * As {@link #send}, but a live port with an address gives the frame to this neighbour, whatever
   * the packet's destination.
   */
  void sendVia(int port, IpAddress nextHop);

  /** Sends the packet out of every port but the one on which it arrived. */
  void flood();

  /** Drops the packet. Drops are counted by reason, so use a few short constants. */
  void drop(String reason);

  /** The port on which the packet arrived, or -1 for a new packet. */
  int inPort();

  /** The frame's length in bytes, with any padding. */
  int length();

  /** Whether this is ARP for IPv4 over Ethernet. */
  boolean isArp();

  /** Whether this is IPv4 or IPv6. */
  boolean isIp();

  /**
   * Whether this is not {@link #isIp}, but a receiver might find IP in it: a broken IP header, or a
   * link-layer wrapper that was not seen through, such as MACsec or compressed PPP. An NF that
   * filters should drop it. It is false for what keeps a link up, such as ARP, STP, PPPoE discovery
   * and LCP. See {@link NetworkFunction#unwrap}.
   */
  default boolean mayHideIp() {
    return false;
  }

  /** Whether this is IPv4. */
  boolean isIpv4();

  /** Whether this is IPv6. */
  boolean isIpv6();

  /** Whether there is a TCP header. A later fragment has none. */
  boolean isTcp();

  /** Whether there is a UDP header. A later fragment has none. */
  boolean isUdp();

  /** Whether there is an ICMP header over IPv4 or an ICMPv6 header over IPv6. */
  boolean isIcmp();

  /** The Ethernet header and its VLAN tags. */
  Ethernet ethernet();

  /** The ARP message. */
  Arp arp();

  /** The IP header, of either version. */
  Ip ip();

  /** The IPv4 header. */
  Ipv4 ipv4();

  /** The IPv6 header. */
  Ipv6 ipv6();

  /** The TCP header. */
  Tcp tcp();

  /** The UDP header. */
  Udp udp();

  /** The ICMP or ICMPv6 header. */
  Icmp icmp();

  /** Whether this is an ICMP error that quotes a whole IP header. */
  boolean hasQuote();

  /** The packet that an ICMP error quotes. */
  Quote quote();

  /**
   * Whether there are ports: TCP, UDP, or an ICMP echo, whose id stands for both; or with {@link
   * NetworkFunction#icmpQueries} any query. With {@link NetworkFunction#followFragments}, a later
   * fragment has its first's; setting those changes no byte.
   */
  boolean hasPorts();

  /** The source port. */
  int srcPort();

  /** The destination port. */
  int dstPort();

  /** Sets the source port. */
  void setSrcPort(int port);

  /** Sets the destination port. */
  void setDstPort(int port);

  /** What follows the last header that is there, without Ethernet padding if the packet is IP. */
  ByteView payload();

  /**
   * Cuts the payload or extends it with zeros, and adjusts lengths and checksums. Padding is
   * removed. Throws for a fragment, or when the buffer has no room.
   */
  void resizePayload(int length);

  /**
   * Puts a new IP header, and {@code headerBytes} zero bytes after it, before this IP packet. They
   * start the new {@link #payload}. The traffic class and "don't fragment" are copied (RFC 2003).
   * Throws inside a {@linkplain NetworkFunction#unwrap wrapper}, as {@link #decapsulate} does.
   */
  void encapsulate(IpAddress src, IpAddress dst, int protocol, int headerBytes);

  /**
   * Removes the IP header and {@code headerBytes} after it, which leaves the IP packet inside.
   *
   * @return false, with nothing changed, if this is a fragment or no IP header starts there
   */
  boolean decapsulate(int headerBytes);

  /**
   * As {@link #encapsulate}, with a UDP header after the new IP header, as for GTP-U. Over IPv4 it
   * has no checksum, unless you then call {@link #updateChecksums}.
   */
  default void encapsulateInUdp(
      IpAddress src, int srcPort, IpAddress dst, int dstPort, int headerBytes) {
    throw new UnsupportedOperationException("encapsulateInUdp");
  }

  /**
   * Undoes {@link #encapsulateInUdp}: removes the IP and UDP headers, and {@code headerBytes} of
   * the payload. A mark of congestion passes to an inner packet that uses ECN.
   *
   * @return false, with nothing changed, if this is a fragment or no IP header starts there
   */
  default boolean decapsulateFromUdp(int headerBytes) {
    throw new UnsupportedOperationException("decapsulateFromUdp");
  }

  /**
   * Puts new Ethernet and IP headers, and {@code headerBytes} zero bytes, before this whole frame,
   * whatever it carries, as for Ethernet in GRE. The zeros start the new {@link #payload}. The
   * Ethernet addresses are 0 until a port with an address writes them. The traffic class is 0, and
   * "don't fragment" is clear. A received frame has room for at least 128 new bytes.
   */
  default void encapsulateFrame(IpAddress src, IpAddress dst, int protocol, int headerBytes) {
    throw new UnsupportedOperationException("encapsulateFrame");
  }

  /**
   * As {@link #encapsulateFrame}, with a UDP header after the new IP header, as for VXLAN and
   * Geneve. Over IPv4 it has no checksum, unless you then call {@link #updateChecksums}.
   */
  default void encapsulateFrameInUdp(
      IpAddress src, int srcPort, IpAddress dst, int dstPort, int headerBytes) {
    throw new UnsupportedOperationException("encapsulateFrameInUdp");
  }

  /**
   * Undoes either of those: leaves the frame that starts {@code headerBytes} into this IP packet's
   * {@link #payload}. A mark of congestion passes to an inner packet that uses ECN.
   *
   * @return false, with nothing changed, if this is a fragment, is cut short, or has no room there
   *     for an Ethernet header
   */
  default boolean decapsulateFrame(int headerBytes) {
    throw new UnsupportedOperationException("decapsulateFrame");
  }

  /**
   * A hash of the flow that is never negative, as for a tunnel's source port or a choice among
   * paths. It covers the IP addresses and, unless this is a fragment, the ports; without IP, the
   * Ethernet addresses. It is the same in both directions, and on every core and run, so it is no
   * secret.
   */
  default int flowHash() {
    throw new UnsupportedOperationException("flowHash");
  }

  /**
   * The whole frame. Writing here changes no length or checksum: call {@link #updateChecksums}
   * afterwards. The headers are found afresh after each write.
   */
  ByteView bytes();

  /** Puts zero bytes before the frame. There is room for at least 128. */
  void growFront(int bytes);

  /** Removes the frame's first bytes. */
  void shrinkFront(int bytes);

  /** Puts zero bytes after the frame. There is room for a frame of at least 2,048 bytes. */
  void growBack(int bytes);

  /** Removes the frame's last bytes. */
  void shrinkBack(int bytes);

  /**
   * Computes the IPv4 header's checksum afresh, and that of TCP, UDP or ICMP unless the packet is a
   * fragment or cut short.
   */
  void updateChecksums();
}

package dev.nfork;

/** What IPv4 and IPv6 headers have in common. */
public interface Ip {
  /** The protocol number of ICMP. */
  int ICMP = 1;

  /** The protocol number of IPv4 in a tunnel. */
  int IPV4_IN_IP = 4;

  /** The protocol number of TCP. */
  int TCP = 6;

  /** The protocol number of UDP. */
  int UDP = 17;

  /** The protocol number of IPv6 in a tunnel. */
  int IPV6_IN_IP = 41;

  /** The protocol number of GRE. */
  int GRE = 47;

  /** The protocol number of ESP. */
  int ESP = 50;

  /** The protocol number of ICMPv6. */
  int ICMPV6 = 58;

  /** The source address. */
  IpAddress src();

  /** The destination address. */
  IpAddress dst();

  /** Sets the source to an address of the packet's IP version. */
  void setSrc(IpAddress address);

  /** Sets the destination to an address of the packet's IP version. */
  void setDst(IpAddress address);

  /** The protocol carried, after any IPv6 extension headers. */
  int protocol();

  /** The time to live, or the hop limit. */
  int ttl();

  /** Sets the time to live, or the hop limit. */
  void setTtl(int ttl);

  /** The traffic class: DSCP in the high six bits, ECN in the low two. */
  int trafficClass();

  /** Sets the traffic class. */
  void setTrafficClass(int trafficClass);

  /** Where the header starts in {@link Packet#bytes}. */
  int offset();

  /** The header's length in bytes, with options or extension headers. */
  int headerLength();

  /**
   * The datagram's length as its header states it, which is more than a cut capture holds. Where
   * segmentation offload left it 0, it is what the frame holds.
   */
  int totalLength();

  /** Whether this is a part of a larger datagram. */
  boolean isFragment();

  /** Where this part starts in the datagram's payload, in bytes; 0 if it is no fragment. */
  int fragmentOffset();

  /** Whether more fragments follow. */
  boolean moreFragments();

  /** The IPv4 identification, or that of the IPv6 fragment header, or 0 without one. */
  int identification();
}

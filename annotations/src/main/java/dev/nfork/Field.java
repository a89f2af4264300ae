package dev.nfork;

/** A header field that can identify a {@link PacketSet}. */
public enum Field {
  /** The Ethernet source. */
  SRC_MAC,
  /** The Ethernet destination. */
  DST_MAC,
  /** The EtherType after any VLAN tags. */
  ETHER_TYPE,
  /** The outer VLAN id, or 0 without a tag. */
  VLAN,
  /** The second VLAN id, or 0 without a second tag. */
  INNER_VLAN,
  /** The IPv4 or IPv6 source. */
  SRC_IP,
  /** The IPv4 or IPv6 destination. */
  DST_IP,
  /** The IP protocol. A port field implies it. */
  PROTOCOL,
  /** The TCP or UDP source port, or the id of an ICMP echo. */
  SRC_PORT,
  /** The TCP or UDP destination port, or the id of an ICMP echo. */
  DST_PORT
}

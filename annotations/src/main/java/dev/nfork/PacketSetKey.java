package dev.nfork;

/**
 * The fields that identify a packet set, as its first packet had them. Asking for a field that the
 * {@link PacketSet} does not list throws {@link IllegalStateException}.
 */
public interface PacketSetKey {
  /** The Ethernet source. */
  long srcMac();

  /** The Ethernet destination. */
  long dstMac();

  /** The EtherType. */
  int etherType();

  /** The outer VLAN id. */
  int vlan();

  /** The second VLAN id. */
  int innerVlan();

  /** The IP source. */
  IpAddress srcIp();

  /** The IP destination. */
  IpAddress dstIp();

  /** The IP protocol. */
  int protocol();

  /** The source port. */
  int srcPort();

  /** The destination port. */
  int dstPort();
}

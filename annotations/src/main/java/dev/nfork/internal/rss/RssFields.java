package dev.nfork.internal.rss;

/** The fields over which a NIC computes its hash. */
public enum RssFields {
  /** The NIC does not steer as the runtime would. */
  NONE,
  /** On each port either the source address or the destination address. */
  ONE_ADDRESS,
  /** Both IP addresses. */
  ADDRESSES,
  /** Both IP addresses, and both ports of unfragmented TCP and UDP. */
  ADDRESSES_AND_PORTS
}

package dev.nfork.internal.port;

/** The fields over which a NIC computes its receive-side scaling (RSS) hash. */
public enum RssFields {
  /** The NIC does not steer as the runtime would. */
  NONE,
  /** Both IP addresses. */
  ADDRESSES,
  /** Both IP addresses, and both ports of unfragmented TCP and UDP. */
  ADDRESSES_AND_PORTS
}

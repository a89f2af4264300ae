package dev.nfork;

/** An error for {@link Context#sendIcmpError}, in either IP version. */
public enum IcmpError {
  /** The time to live ran out in transit. */
  TIME_EXCEEDED,
  /** The host cannot be reached. */
  HOST_UNREACHABLE,
  /** Nothing listens on the port. */
  PORT_UNREACHABLE,
  /** A rule forbids the packet. */
  PROHIBITED
}

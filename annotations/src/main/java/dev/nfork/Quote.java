package dev.nfork;

/**
 * The start of the packet that an ICMP error is about. Setters keep its own checksums right, as far
 * as it holds them, and the error's.
 */
public interface Quote {
  /** The IP protocol. */
  int protocol();

  /** The source address, to which a genuine error is sent. */
  IpAddress src();

  /** The destination address. */
  IpAddress dst();

  /** Whether there are ports: TCP, UDP, or an ICMP echo, whose id stands for both. */
  boolean hasPorts();

  /** The source port. */
  int srcPort();

  /** The destination port. */
  int dstPort();

  /** Sets the source address, and the source port if there are ports. */
  void setSrc(IpAddress address, int port);

  /** Sets the destination address, and the destination port if there are ports. */
  void setDst(IpAddress address, int port);
}

package dev.nfork;

/** The first eight bytes of an ICMP (RFC 792) or ICMPv6 (RFC 4443) message. */
public interface Icmp {
  /** The type, whose meaning depends on the IP version. */
  int type();

  /** The code. */
  int code();

  /** The four bytes after the checksum: an echo's id and sequence number, or an MTU. */
  int restOfHeader();

  /** Whether this is an echo request. */
  boolean isEchoRequest();

  /** Whether this is an echo reply. */
  boolean isEchoReply();

  /** Whether this is an error, whose payload quotes the packet that caused it. */
  boolean isError();

  /** Whether this is IPv6 neighbour discovery (RFC 4861). */
  boolean isNeighborDiscovery();

  /** Sets the type. */
  void setType(int type);

  /** Sets the code. */
  void setCode(int code);

  /** Sets the four bytes after the checksum. */
  void setRestOfHeader(int value);
}

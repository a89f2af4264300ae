package dev.nfork;

/** An ARP message for IPv4 over Ethernet (RFC 826). */
public interface Arp {
  /** The operation of a request. */
  int REQUEST = 1;

  /** The operation of a reply. */
  int REPLY = 2;

  /** The operation. */
  int operation();

  /** The sender's Ethernet address. */
  long senderMac();

  /** The sender's IPv4 address. */
  IpAddress senderIp();

  /** The target's Ethernet address. */
  long targetMac();

  /** The target's IPv4 address. */
  IpAddress targetIp();

  /** Sets the operation. */
  void setOperation(int operation);

  /** Sets the sender's addresses. */
  void setSender(long mac, IpAddress ip);

  /** Sets the target's addresses. */
  void setTarget(long mac, IpAddress ip);
}

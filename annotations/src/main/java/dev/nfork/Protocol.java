package dev.nfork;

/**
 * A protocol to which a {@link PacketSet} applies. Naming IP versions narrows the transports named
 * with them: {@code {IPV4, TCP, UDP}} is TCP and UDP over IPv4 only.
 */
public enum Protocol {
  /** IP version 4. */
  IPV4,
  /** IP version 6. */
  IPV6,
  /** TCP. */
  TCP,
  /** Only the TCP segment that opens a connection: SYN without ACK. */
  TCP_SYN,
  /** UDP. */
  UDP,
  /** ICMP over IPv4, and ICMPv6 over IPv6. */
  ICMP
}

package dev.nfork;

/** A UDP header (RFC 768). Its ports are on {@link Packet}. */
public interface Udp {
  /** The length of header and payload, as the header states it. */
  int length();

  /** The checksum. Over IPv4, 0 means that there is none, and setters leave it 0. */
  int checksum();
}

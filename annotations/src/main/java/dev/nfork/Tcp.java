package dev.nfork;

/** A TCP header (RFC 9293). Its ports are on {@link Packet}. */
public interface Tcp {
  /** No more data from the sender. */
  int FIN = 0x01;

  /** Synchronise sequence numbers. */
  int SYN = 0x02;

  /** Reset the connection. */
  int RST = 0x04;

  /** Push. */
  int PSH = 0x08;

  /** The acknowledgment number is significant. */
  int ACK = 0x10;

  /** The urgent pointer is significant. */
  int URG = 0x20;

  /** Whether sequence number {@code a} comes before {@code b}, modulo 2^32. */
  static boolean isBefore(int a, int b) {
    return a - b < 0;
  }

  /** The eight flag bits. */
  int flags();

  /** Whether any of these flags is set. */
  boolean hasAny(int flags);

  /** The sequence number. */
  int sequence();

  /** The acknowledgment number. */
  int acknowledgment();

  /** The window, unscaled. */
  int window();

  /** The header's length in bytes, with options. */
  int headerLength();

  /** The options that the packet holds. */
  ByteView options();

  /** Sets the eight flag bits. */
  void setFlags(int flags);

  /** Sets the sequence number. */
  void setSequence(int sequence);

  /** Sets the acknowledgment number. */
  void setAcknowledgment(int acknowledgment);

  /** Sets the window. */
  void setWindow(int window);
}

package dev.nfork.internal.packet;

import dev.nfork.IpAddress;
import dev.nfork.Quote;

/** An ICMP error's quote. It reads through a parse of the quote, and writes through the error. */
final class QuotedPacket implements Quote {
  private final PacketBuffer error;
  private final PacketBuffer quoted;

  QuotedPacket(PacketBuffer error, PacketBuffer spare) {
    this.error = error;
    quoted = spare;
  }

  boolean parse() {
    return quoted.parseQuoted(error);
  }

  /** The error may have been changed since this was handed out. */
  private PacketBuffer current() {
    if (!parse()) {
      throw Misuse.missing("quoted packet", "hasQuote()");
    }
    return quoted;
  }

  @Override
  public int protocol() {
    return current().protocol;
  }

  @Override
  public IpAddress src() {
    return current().ip().src();
  }

  @Override
  public IpAddress dst() {
    return current().ip().dst();
  }

  @Override
  public boolean hasPorts() {
    return current().hasPorts();
  }

  @Override
  public int srcPort() {
    return current().srcPort();
  }

  @Override
  public int dstPort() {
    return current().dstPort();
  }

  @Override
  public void setSrc(IpAddress address, int port) {
    set(Ipv4Header.SRC, Ipv6Header.SRC, 0, address, port);
  }

  @Override
  public void setDst(IpAddress address, int port) {
    set(Ipv4Header.DST, Ipv6Header.DST, Short.BYTES, address, port);
  }

  private void set(int ipv4Field, int ipv6Field, int portField, IpAddress address, int port) {
    boolean ipv4 = current().isIpv4();
    if (ipv4 != address.isIpv4()) {
      throw Misuse.mixedVersions();
    }
    Misuse.checkField(port, 0xFFFF, "a port");
    int l3 = quoted.l3Offset;
    int change = 0;
    for (int word = 0, words = ipv4 ? 2 : 8; word < words; word++) {
      long half = words - word > 4 ? address.high() : address.low();
      change +=
          write(
              l3 + (ipv4 ? ipv4Field : ipv6Field) + 2 * word,
              (int) (half >>> (16 * ((words - 1 - word) % 4))) & 0xFFFF);
    }
    if (ipv4) {
      write(
          l3 + Ipv4Header.CHECKSUM,
          Checksums.adjusted(quoted.uint16(l3 + Ipv4Header.CHECKSUM), change));
    }
    if (quoted.has(ParsedFrame.TRANSPORT)) {
      int covered = ipv4 && quoted.isIcmp() ? 0 : change;
      adjustTransport(
          covered
              + (quoted.hasPorts()
                  ? write(
                      quoted.l4Offset + (quoted.isIcmp() ? IcmpHeader.ECHO_ID : portField), port)
                  : 0));
    }
  }

  /** A quote may end before TCP's checksum. */
  private void adjustTransport(int change) {
    int field =
        quoted.l4Offset
            + (quoted.isTcp()
                ? TcpHeader.CHECKSUM
                : quoted.isUdp() ? UdpHeader.CHECKSUM : IcmpHeader.CHECKSUM);
    if (field + Short.BYTES <= quoted.length && !(quoted.isUdp() && quoted.uint16(field) == 0)) {
      int checksum = Checksums.adjusted(quoted.uint16(field), change);
      write(field, quoted.isUdp() ? Checksums.neverZero(checksum) : checksum);
    }
  }

  /** Sets a word, and returns what that adds to a sum. */
  private int write(int offset, int value) {
    int before = error.uint16(offset);
    Checksums.setTransport16(error, offset, value);
    return Checksums.change16(before, value);
  }
}

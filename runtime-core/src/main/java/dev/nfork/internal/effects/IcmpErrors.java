package dev.nfork.internal.effects;

import dev.nfork.IcmpError;
import dev.nfork.IpAddress;
import dev.nfork.internal.packet.Datagrams;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.port.Addresses;
import dev.nfork.internal.port.Frame;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Makes one core's ICMP errors, within its rate. A header is one word, with a checksum of 0. */
public final class IcmpErrors {
  /** For IPv6 alone. */
  public static final long BEYOND_SCOPE = 0x0102L << 48;

  private final NewPackets newPackets;
  private final Effects effects;
  private final Addresses addresses;
  private final int perSecond;

  public IcmpErrors(NewPackets newPackets, Effects effects, Addresses addresses, int perSecond) {
    this.newPackets = newPackets;
    this.effects = effects;
    this.addresses = addresses;
    this.perSecond = perSecond;
  }

  public static long header(IcmpError error, boolean ipv4) {
    long typeAndCode =
        switch (error) {
          case TIME_EXCEEDED -> ipv4 ? 0x0B00 : 0x0300;
          case HOST_UNREACHABLE -> ipv4 ? 0x0301 : 0x0103;
          case PORT_UNREACHABLE -> ipv4 ? 0x0303 : 0x0104;
          case PROHIBITED -> ipv4 ? 0x030D : 0x0101;
        };
    return typeAndCode << 48;
  }

  public static long noRoute(boolean ipv4) {
    return (ipv4 ? 0x0300L : 0x0100L) << 48;
  }

  public static long tooBig(int mtu, boolean ipv4) {
    return (ipv4 ? 0x0304L : 0x0200L) << 48 | Math.clamp(mtu, 0, 0xFFFF);
  }

  /**
   * Answers a packet, if the RFCs and the rate allow it, out of the port where it arrived.
   *
   * @param source unless that port has an address
   * @param cause the frame after which the error belongs
   */
  public void send(
      PacketBuffer quoted, long header, IpAddress source, @Nullable Frame cause, long nowNanos) {
    if (quoted.port >= 0
        && Datagrams.mayCauseError(quoted)
        && effects.takeErrorToken(nowNanos, perSecond)) {
      PacketBuffer error = newPackets.tryMake(Datagrams.errorLength(quoted), cause, nowNanos);
      if (error != null) {
        IpAddress own = addresses.towards(quoted.port, quoted.ip().src());
        Datagrams.writeError(error, quoted, Objects.requireNonNullElse(own, source), header);
        error.send(quoted.port);
      }
    }
  }
}

package dev.nfork.examples.ipsec;

import dev.nfork.ByteView;
import dev.nfork.Context;
import dev.nfork.Field;
import dev.nfork.InitHandler;
import dev.nfork.InitPacketSetHandler;
import dev.nfork.Ip;
import dev.nfork.IpAddress;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.PacketHandler;
import dev.nfork.PacketSet;
import dev.nfork.PacketSetState;
import dev.nfork.Prefix;
import dev.nfork.Protocol;
import dev.nfork.Setting;
import dev.nfork.Traffic;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One end of an ESP tunnel with AES-GCM and static keys (RFC 4303, RFC 4106). */
@NetworkFunction(
    name = "ipsec",
    ports = {"lan", "wan"})
// Each direction is one set, since its sequence numbers must be kept in one place.
@PacketSet(
    ports = "lan",
    protocols = {Protocol.IPV4, Protocol.IPV6},
    fields = {},
    idleTimeout = "never",
    capacity = 16)
@PacketSet(
    ports = "wan",
    fields = {Field.SRC_IP, Field.DST_IP, Field.PROTOCOL})
@Traffic(
    settings = {
      "outboundKey=0000000000000000000000000000000000000001",
      "inboundKey=0000000000000000000000000000000000000002"
    })
public abstract class Ipsec {
  static final int LAN = 0;
  static final int WAN = 1;

  /** The SPI and the sequence number, which are authenticated but not encrypted. */
  private static final int PLAIN_BYTES = 8;

  private static final int HEADER_BYTES = PLAIN_BYTES + 8;
  private static final int TRAILER_BYTES = 2;
  private static final int TAG_BYTES = 16;
  private static final long MAX_SEQUENCE = 0xFFFF_FFFFL;

  /** A security association. */
  @PacketSetState
  static class Association {
    /** The last number sent, or the highest accepted. */
    long sequence;

    long firstIv;

    /** Bit i is set if {@code sequence - i} has been accepted. */
    long window;
  }

  /** This end of the tunnel. */
  @Setting("192.0.2.1")
  abstract IpAddress local();

  /** The other end. */
  @Setting("192.0.2.2")
  abstract IpAddress peer();

  /** The hosts behind the peer; no others are sent to, or accepted from. */
  @Setting("0.0.0.0/0,::/0")
  abstract List<Prefix> remoteSubnets();

  /**
   * In hexadecimal, an AES key of 16, 24 or 32 bytes and then 4 bytes of salt; with none, nothing
   * is sent.
   */
  @Setting("")
  abstract String outboundKey();

  /** The peer's outbound key; with none, nothing is accepted. */
  @Setting("")
  abstract String inboundKey();

  /** The security parameter index of what is sent. */
  @Setting("0x100")
  abstract long outboundSpi();

  /** That of what is accepted. */
  @Setting("0x100")
  abstract long inboundSpi();

  /** The longest IP packet that wan carries. */
  @Setting("1500")
  abstract int mtu();

  private final @Nullable Keying outbound = Keying.parse("outboundKey", outboundKey());
  private final @Nullable Keying inbound = Keying.parse("inboundKey", inboundKey());

  /** The longest packet that fits the tunnel, with its padding to four bytes. */
  private final int room =
      ((mtu() - (local().isIpv4() ? 20 : 40) - HEADER_BYTES - TAG_BYTES) & -4) - TRAILER_BYTES;

  @InitHandler
  void start(Context context) {
    if (outbound != null
        && outboundKey()
            .replaceFirst("^0[xX]", "")
            .equalsIgnoreCase(inboundKey().replaceFirst("^0[xX]", ""))) {
      throw new IllegalArgumentException(
          "outboundKey and inboundKey must differ, or the two ends could use the same nonce");
    }
    if (local().isIpv4() != peer().isIpv4()
        || mtu() < 576
        || mtu() > 65_000
        || (outboundSpi() | inboundSpi()) >>> 32 != 0) {
      throw new IllegalArgumentException(
          "local and peer must be of one IP version, mtu 576 to 65000, and each SPI 32 bits");
    }
    if (outbound == null || inbound == null) {
      context.log("outboundKey or inboundKey is not set, so packets in that direction are dropped");
    }
    context.claim(WAN, new Prefix(local(), local().isIpv4() ? 32 : 128));
  }

  @InitPacketSetHandler
  void firstPacket(Packet packet, Association association, Context context) {
    Ip ip = packet.ip();
    if (packet.inPort() == WAN
        && !(ip.protocol() == Ip.ESP && ip.src().equals(peer()) && ip.dst().equals(local()))) {
      packet.drop("not-for-tunnel");
    } else if (context.register()) {
      // Sequence numbers start again after a restart, so the IVs start somewhere new.
      association.firstIv = context.now() + context.random();
      packet(packet, association, context);
    } else {
      packet.drop("table-full");
    }
  }

  @PacketHandler
  void packet(Packet packet, Association association, Context context) {
    Keying keying = packet.inPort() == LAN ? outbound : inbound;
    if (keying == null) {
      packet.drop("no-key");
    } else if (packet.ip().offset() + packet.ip().totalLength() > packet.length()) {
      packet.drop("truncated");
    } else if (packet.inPort() == LAN) {
      seal(packet, association, keying, context);
    } else {
      open(packet, association, keying, context);
    }
  }

  @OrphanPacketHandler
  void notIp(Packet packet) {
    packet.drop("not-for-tunnel");
  }

  private void seal(Packet packet, Association association, Keying keying, Context context) {
    int length = packet.ip().totalLength();
    if (!isRemote(packet.ip().dst())) {
      packet.drop("not-for-tunnel");
    } else if (length > room) {
      if (packet.isIpv4() == local().isIpv4() || context.address(LAN, packet.ip().src()) != null) {
        context.sendTooBig(packet, room, local());
      }
      packet.drop("too-big");
    } else if (association.sequence == MAX_SEQUENCE) {
      packet.drop("sequence-exhausted");
    } else {
      int next = packet.isIpv4() ? Ip.IPV4_IN_IP : Ip.IPV6_IN_IP;
      int padding = -(length + TRAILER_BYTES) & 3;
      long iv = association.firstIv + ++association.sequence;
      packet.encapsulate(local(), peer(), Ip.ESP, HEADER_BYTES);
      packet.resizePayload(HEADER_BYTES + length + padding + TRAILER_BYTES + TAG_BYTES);
      ByteView esp = packet.payload();
      esp.setLong(0, outboundSpi() << 32 | association.sequence);
      esp.setLong(PLAIN_BYTES, iv);
      for (int i = 0; i < padding; i++) {
        esp.setUint8(HEADER_BYTES + length + i, i + 1);
      }
      esp.setUint16(HEADER_BYTES + length + padding, padding << 8 | next);
      context.encrypt(keying.key(), keying.salt(), iv, esp, PLAIN_BYTES, HEADER_BYTES);
      packet.send(WAN);
    }
  }

  private void open(Packet packet, Association association, Keying keying, Context context) {
    ByteView esp = packet.payload();
    int trailer = esp.length() - TAG_BYTES - TRAILER_BYTES;
    if (packet.ip().isFragment() || trailer < HEADER_BYTES || esp.getInt(0) != (int) inboundSpi()) {
      packet.drop(packet.ip().isFragment() ? "fragment" : "unknown-spi");
      return;
    }
    long sequence = Integer.toUnsignedLong(esp.getInt(4));
    long behind = association.sequence - sequence;
    if (sequence == 0
        || behind >= Long.SIZE
        || (behind >= 0 && (association.window >>> behind & 1) != 0)) {
      packet.drop("replay");
      return;
    }
    if (!context.decrypt(
        keying.key(), keying.salt(), esp.getLong(PLAIN_BYTES), esp, PLAIN_BYTES, HEADER_BYTES)) {
      packet.drop("bad-tag");
      return;
    }
    // Only an authentic packet moves the window (RFC 4303, section 3.4.3).
    if (behind >= 0) {
      association.window |= 1L << behind;
    } else {
      association.window = (-behind < Long.SIZE ? association.window << -behind : 0) | 1;
      association.sequence = sequence;
    }
    int next = esp.getUint8(trailer + 1);
    packet.resizePayload(Math.max(HEADER_BYTES, trailer - esp.getUint8(trailer)));
    if ((next == Ip.IPV4_IN_IP || next == Ip.IPV6_IN_IP)
        && packet.decapsulate(HEADER_BYTES)
        && packet.isIp()
        && isRemote(packet.ip().src())) {
      packet.send(LAN);
    } else {
      packet.drop("not-for-tunnel");
    }
  }

  private boolean isRemote(IpAddress address) {
    for (int i = 0; i < remoteSubnets().size(); i++) {
      if (remoteSubnets().get(i).contains(address)) {
        return true;
      }
    }
    return false;
  }
}

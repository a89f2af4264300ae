package dev.nfork.examples.ipsec;

import dev.nfork.AggregateState;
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
import dev.nfork.Reassemble;
import dev.nfork.ReloadHandler;
import dev.nfork.Setting;
import dev.nfork.Traffic;
import dev.nfork.state.SharedRef;
import dev.nfork.state.SharedVector;
import java.time.Duration;
import java.util.List;
import java.util.Objects;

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
@Reassemble(ports = "wan")
@Traffic(
    settings = {
      "mtu=2000",
      "outboundKey=0000000000000000000000000000000000000001",
      "inboundKey=0000000000000000000000000000000000000002"
    })
public abstract class Ipsec {
  static final int LAN = 0;
  static final int WAN = 1;

  private static final long MAX_SEQUENCE = 0xFFFF_FFFFL;
  private static final int MAX_MTU = 65_000;

  /** A security association. The inbound one uses the windows, and the outbound one the rest. */
  @PacketSetState
  static class Association extends ReplayWindow {
    /** The last number sent. */
    long sequence;

    long firstIv;

    /** With which SPI, and in the run that started when. */
    long spi;

    long startNanos;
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
  @Setting(value = "", live = true, secret = true)
  abstract String outboundKey();

  /** The peer's outbound key; with none, nothing is accepted. */
  @Setting(value = "", live = true, secret = true)
  abstract String inboundKey();

  /** The security parameter index of what is sent. */
  @Setting(value = "0x100", live = true)
  abstract long outboundSpi();

  /** That of what is accepted. */
  @Setting(value = "0x100", live = true)
  abstract long inboundSpi();

  /** While keys are being changed, an earlier inbound key that is still accepted. */
  @Setting(value = "", live = true, secret = true)
  abstract String oldInboundKey();

  /** The security parameter index that goes with it. */
  @Setting(value = "0", live = true)
  abstract long oldInboundSpi();

  /** How far the sequence number jumps ahead when state is restored, as that may be stale. */
  @Setting("1Mi")
  abstract int restartMargin();

  /** The longest IP packet to send to wan, if its port and the path carry that. */
  @Setting("1500")
  abstract int mtu();

  /** How long a router's report of a lower MTU holds. */
  @Setting(value = "600s", live = true)
  abstract Duration pathMtuTimeout();

  /** How many packets one may lag behind the newest. */
  @Setting("1024")
  abstract int replayWindow();

  @AggregateState(capacity = 1)
  abstract SharedVector<PathMtu> path();

  @AggregateState
  abstract SharedRef<Keys> keys();

  @AggregateState(capacity = 1)
  abstract SharedVector<Keys.Windows> windows();

  @InitHandler
  void start(Context context) {
    require(local().isIpv4() == peer().isIpv4(), "local and peer must be of one IP version");
    require(mtu() >= PathMtu.LEAST_IPV4 && mtu() <= MAX_MTU, "mtu must be 576 to 65000");
    require(restartMargin() >= 0, "restartMargin cannot be negative");
    require(
        replayWindow() >= 1 && replayWindow() <= ReplayWindow.MAX_SIZE,
        "replayWindow must be 1 to " + ReplayWindow.MAX_SIZE);
    context.claim(WAN, new Prefix(local(), local().isIpv4() ? 32 : 128));
  }

  @ReloadHandler
  void rekey(Context context) {
    Keying outbound = Keying.parse("outboundKey", outboundKey());
    Keying inbound = Keying.parse("inboundKey", inboundKey());
    Keying old = Keying.parse("oldInboundKey", oldInboundKey());
    require(
        outbound == null
            || !(Keying.areSame(outboundKey(), inboundKey())
                || Keying.areSame(outboundKey(), oldInboundKey())),
        "outboundKey and inboundKey must differ, or the two ends could use the same nonce");
    require(isSpi(outboundSpi()), "outboundSpi must be 1 to 0xffffffff: no SPI is 0");
    require(isSpi(inboundSpi()), "inboundSpi must be 1 to 0xffffffff: no SPI is 0");
    require(
        old == null || (isSpi(oldInboundSpi()) && oldInboundSpi() != inboundSpi()),
        "oldInboundKey needs its oldInboundSpi, which must differ from inboundSpi");
    if (outbound == null || inbound == null) {
      context.log("outboundKey or inboundKey is not set, so packets in that direction are dropped");
    }
    Keys before = keys().get();
    Keys.Windows windows = windows().get(0);
    Keys after =
        new Keys(
            outbound,
            Keys.inbound(inbound, inboundKey(), inboundSpi(), windows, before),
            Keys.inbound(old, oldInboundKey(), oldInboundSpi(), windows, before),
            before == null ? context.now() : before.startNanos());
    windows.inbound = after.inbound().window();
    windows.oldInbound = after.oldInbound().window();
    keys().set(after);
  }

  private static boolean isSpi(long spi) {
    return spi != 0 && spi >>> 32 == 0;
  }

  private static void require(boolean holds, String message) {
    if (!holds) {
      throw new IllegalArgumentException(message);
    }
  }

  @InitPacketSetHandler
  void firstPacket(Packet packet, Association association, Context context) {
    Ip ip = packet.ip();
    if (packet.inPort() == WAN
        && !(ip.protocol() == Ip.ESP && ip.src().equals(peer()) && ip.dst().equals(local()))) {
      learnMtu(packet, context);
    } else if (context.register()) {
      packet(packet, association, context);
    } else {
      packet.drop("table-full");
    }
  }

  @PacketHandler
  void packet(Packet packet, Association association, Context context) {
    Keys keys = Objects.requireNonNull(keys().get());
    boolean isOld =
        packet.inPort() == WAN
            && keys.oldInbound().keying() != null
            && Esp.hasSpi(packet.payload(), oldInboundSpi());
    Keys.Inbound inbound = isOld ? keys.oldInbound() : keys.inbound();
    Keying keying = packet.inPort() == LAN ? keys.outbound() : inbound.keying();
    if (keying == null) {
      packet.drop("no-key");
    } else if (packet.ip().offset() + packet.ip().totalLength() > packet.length()) {
      packet.drop("truncated");
    } else if (packet.inPort() == LAN) {
      if (association.spi != outboundSpi() || association.startNanos != keys.startNanos()) {
        renew(association, keys, context);
      }
      seal(packet, association, keying, context);
    } else {
      open(
          packet,
          association,
          keying,
          inbound,
          isOld ? keys.inbound() : keys.oldInbound(),
          context);
    }
  }

  @OrphanPacketHandler
  void notIp(Packet packet) {
    packet.drop("not-for-tunnel");
  }

  /**
   * A new SPI is numbered from 1. Restored state may be stale, so its numbers jump ahead. Either
   * way some may have been used with this key, so the IVs start somewhere new.
   */
  private void renew(Association association, Keys keys, Context context) {
    association.sequence =
        association.spi == outboundSpi()
            ? Math.min(MAX_SEQUENCE, association.sequence + restartMargin())
            : 0;
    association.spi = outboundSpi();
    association.startNanos = keys.startNanos();
    association.firstIv = context.now() + context.random();
  }

  private void seal(Packet packet, Association association, Keying keying, Context context) {
    int length = packet.ip().totalLength();
    int mtu = path().get(0).limit(Math.min(mtu(), context.mtu(WAN)), context.now());
    // Every IPv6 link must carry 1,280 bytes, in fragments if need be.
    int room = Math.max(Esp.room(mtu, local()), packet.isIpv6() ? PathMtu.LEAST_IPV6 : 0);
    if (!isRemote(packet.ip().dst())) {
      packet.drop("not-for-tunnel");
    } else if (length > room
        && (packet.isIpv6() || packet.ipv4().dontFragment() || length > MAX_MTU)) {
      boolean isLike = packet.isIpv4() == local().isIpv4();
      context.sendTooBig(packet, room, isLike ? local() : packet.ip().dst());
      packet.drop("too-big");
    } else if (association.sequence == MAX_SEQUENCE) {
      packet.drop("sequence-exhausted");
    } else {
      long sequence = ++association.sequence;
      Esp.wrap(packet, local(), peer());
      Esp.encrypt(
          packet.payload(),
          outboundSpi(),
          sequence,
          association.firstIv + sequence,
          keying,
          context);
      if (packet.isIpv4() && !packet.ipv4().dontFragment()) {
        packet.ipv4().setIdentification(context.ipId(peer()));
      }
      context.sendWithin(packet, WAN, mtu, local());
    }
  }

  private void open(
      Packet packet,
      Association association,
      Keying keying,
      Keys.Inbound own,
      Keys.Inbound other,
      Context context) {
    ByteView esp = packet.payload();
    if (!Esp.hasSpi(esp, own.spi())) {
      packet.drop("unknown-spi");
    } else if (!association.isNew(own.window(), Esp.sequenceOf(esp), replayWindow())) {
      packet.drop("replay");
    } else if (!Esp.decrypt(esp, keying, context)) {
      packet.drop("bad-tag");
    } else {
      association.accept(own.window(), other.window(), Esp.sequenceOf(esp));
      String fault = Esp.unwrap(packet);
      if (fault == null && isRemote(packet.ip().src())) {
        context.sendWithin(packet, LAN, context.mtu(LAN), local());
      } else {
        packet.drop(fault == null ? "not-for-tunnel" : fault);
      }
    }
  }

  /** An error can only lower the MTU. */
  private void learnMtu(Packet packet, Context context) {
    int reported = PathMtu.reportedBy(packet, local(), peer(), outboundSpi());
    PathMtu path = path().get(0);
    if (reported != 0 && reported < path.limit(mtu(), context.now())) {
      path.mtu = reported;
      path.untilNanos =
          context.now() + Math.min(pathMtuTimeout().toNanos(), Long.MAX_VALUE - context.now());
    }
    packet.drop(reported == 0 ? "not-for-tunnel" : "path-mtu");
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

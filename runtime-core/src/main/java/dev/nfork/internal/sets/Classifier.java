package dev.nfork.internal.sets;

import dev.nfork.Field;
import dev.nfork.Ip;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.port.BufferBounds;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Makes a packet's {@link SetKey}. Each core has its own. */
public final class Classifier {
  private static final int IPV4_SRC = 12;
  private static final int IPV4_DST = 16;
  private static final int IPV6_SRC = 8;
  private static final int IPV6_DST = 24;

  // One side of a wide key, in the order in which sides are compared.
  static final int NARROW = 0;
  static final int HIGH = 1;
  static final int MIDDLE = 2;
  static final int MAC = 3;
  static final int SIDE_WORDS = 4;

  private final SetRules rules;

  // The first rule, whose masks the JIT takes as constants; and packets to which it surely applies.
  private final @Nullable SetRule usual;
  private final long usualPorts;
  private final int usualTransports;
  private final boolean coversIpv6;

  private final PacketBuffer quoted;
  private final long[] source = new long[SIDE_WORDS];
  private final long[] destination = new long[SIDE_WORDS];

  public Classifier(SetRules rules, OffHeap memory) {
    this.rules = rules;
    usual = rules.isEmpty() || rules.get(0).hasLinkField ? null : rules.get(0);
    usualPorts = rules.portsOfFirst();
    usualTransports = usual == null ? 0 : transportsOf(usual, PacketBuffer.IPV4);
    coversIpv6 =
        usual != null
            && usual.has(Field.SRC_IP)
            && usual.has(Field.DST_IP)
            && transportsOf(usual, PacketBuffer.IPV6) == usualTransports
            && rules.wideWords() == SetKey.IPV6_WORDS;
    quoted = new PacketBuffer(BufferBounds.FIXED, memory, 0);
  }

  private static int transportsOf(SetRule rule, int version) {
    int kind = version | PacketBuffer.PORTS;
    return (rule.matches(kind, Ip.TCP, /* opens= */ false) ? PacketBuffer.TCP_HEADER : 0)
        | (rule.matches(kind, Ip.UDP, /* opens= */ false) ? PacketBuffer.UDP_HEADER : 0);
  }

  public void classify(PacketBuffer packet, SetKey key) {
    if (usual == null
        || (usualPorts >>> packet.port & 1) == 0
        || (packet.kind() & usualTransports) == 0) {
      classifyUncommon(packet, key);
    } else if (packet.isIpv4()) {
      long addresses = packet.ipv4Addresses();
      int ports = packet.ports();
      long src = ((addresses >>> 32) << 16 | ports >>> 16) & usual.srcMask;
      long dst = (addresses << 16 | (ports & 0xFFFF)) & usual.dstMask;
      setSides(key, src, dst, packet, usual);
    } else if (coversIpv6) {
      classifyIpv6(packet, key, usual);
    } else {
      classifyUncommon(packet, key);
    }
  }

  /** Returns all ones if the sides were exchanged. */
  private static long setSides(SetKey key, long src, long dst, PacketBuffer packet, SetRule rule) {
    // Without a branch: directions alternate in a way that no predictor can learn.
    long reversed = ((dst - src) >> 63 & rule.symmetric) | rule.destinationFirst;
    long exchange = (src ^ dst) & reversed;
    key.setSides(src ^ exchange, dst ^ exchange, common(packet, rule));
    key.meta = rule.meta | ((int) reversed & SetKey.REVERSED);
    key.related = false;
    return reversed;
  }

  private void classifyIpv6(PacketBuffer packet, SetKey key, SetRule rule) {
    long header = packet.address + packet.l3Offset();
    long srcLow = Memory.getLongBigEndian(header + IPV6_SRC + 8);
    long dstLow = Memory.getLongBigEndian(header + IPV6_DST + 8);
    int ports = packet.ports();
    long src = (srcLow << 16 | ports >>> 16) & rule.srcMask;
    long dst = (dstLow << 16 | (ports & 0xFFFF)) & rule.dstMask;
    if (src == dst) {
      // The rest of the addresses decides their order.
      classifyUncommon(packet, key);
      return;
    }
    long reversed = setSides(key, src, dst, packet, rule);
    long srcHigh = Memory.getLongBigEndian(header + IPV6_SRC);
    long dstHigh = Memory.getLongBigEndian(header + IPV6_DST);
    long exchange = (srcHigh ^ dstHigh) & reversed;
    long[] wide = key.wide;
    wide[2] = Long.rotateLeft(srcLow >>> 32 << 32 | dstLow >>> 32, (int) reversed & 32);
    wide[0] = srcHigh ^ exchange;
    wide[1] = dstHigh ^ exchange;
    key.meta |= SetKey.IPV6;
  }

  private void classifyUncommon(PacketBuffer packet, SetKey key) {
    if ((packet.kind() & PacketBuffer.ICMP_ERROR) != 0 && quoted.parseQuoted(packet)) {
      SetRule rule = rules.of(quoted);
      if (rule != null && rule.declaration.icmpErrors() && goesToQuotedSender(packet)) {
        makeKey(packet, quoted, rule, key, /* asReply= */ true);
        return;
      }
    }
    SetRule rule = packet.isRunt() ? null : rules.of(packet);
    if (rule == null) {
      key.meta = SetKey.ORPHAN;
    } else {
      makeKey(packet, packet, rule, key, /* asReply= */ false);
    }
  }

  /** An error that goes elsewhere would let a known flow carry packets to any host. */
  private boolean goesToQuotedSender(PacketBuffer error) {
    long outer = error.address + error.l3Offset();
    long inner = quoted.address + quoted.l3Offset();
    if (error.isIpv4()) {
      return Memory.getInt(outer + IPV4_DST) == Memory.getInt(inner + IPV4_SRC);
    }
    return Memory.getLong(outer + IPV6_DST) == Memory.getLong(inner + IPV6_SRC)
        && Memory.getLong(outer + IPV6_DST + 8) == Memory.getLong(inner + IPV6_SRC + 8);
  }

  private void makeKey(
      PacketBuffer frame, PacketBuffer packet, SetRule rule, SetKey key, boolean asReply) {
    readSide(packet, !asReply, rule.srcMask, source);
    readSide(packet, asReply, rule.dstMask, destination);
    source[MAC] = rule.hasLinkField ? rule.maskIf(Field.SRC_MAC, frame.ethernet().src()) : 0;
    destination[MAC] = rule.hasLinkField ? rule.maskIf(Field.DST_MAC, frame.ethernet().dst()) : 0;
    int etherType = rule.hasLinkField ? frame.etherType() : 0;
    join(
        source,
        destination,
        common(packet, rule),
        etherType,
        rule.hasAddress && packet.isIpv6(),
        rule,
        key);
    key.related = asReply;
  }

  /** Makes a key of its two sides. */
  static void join(
      long[] source,
      long[] destination,
      int common,
      int etherType,
      boolean ipv6,
      SetRule rule,
      SetKey key) {
    boolean reversed =
        rule.destinationFirst != 0
            || (rule.symmetric != 0 && Arrays.compare(source, destination) > 0);
    long[] first = reversed ? destination : source;
    long[] second = reversed ? source : destination;
    key.setSides(first[NARROW], second[NARROW], common);
    key.meta = rule.meta | (reversed ? SetKey.REVERSED : 0) | (ipv6 ? SetKey.IPV6 : 0);
    if (key.isWide()) {
      key.wide[0] = first[HIGH];
      key.wide[1] = second[HIGH];
      key.wide[2] = first[MIDDLE] << 32 | second[MIDDLE];
    }
    if (key.wide.length == SetKey.LINK_WORDS) {
      key.wide[3] = rule.maskIf(Field.ETHER_TYPE, etherType) << 48 | first[MAC];
      key.wide[4] = second[MAC];
    }
  }

  private static void readSide(PacketBuffer packet, boolean isSource, long mask, long[] side) {
    long header = packet.address + packet.l3Offset();
    boolean wanted = mask >>> 16 != 0;
    long high = 0;
    long low = 0;
    if (wanted && packet.isIpv6()) {
      high = Memory.getLongBigEndian(header + (isSource ? IPV6_SRC : IPV6_DST));
      low = Memory.getLongBigEndian(header + (isSource ? IPV6_SRC : IPV6_DST) + 8);
    } else if (wanted) {
      low =
          Integer.toUnsignedLong(Memory.getIntBigEndian(header + (isSource ? IPV4_SRC : IPV4_DST)));
    }
    int ports = packet.hasPorts() ? packet.ports() : 0;
    side[NARROW] = (low << 16 | (isSource ? ports >>> 16 : ports & 0xFFFF)) & mask;
    side[HIGH] = high;
    side[MIDDLE] = low >>> 32;
  }

  private static int common(PacketBuffer packet, SetRule rule) {
    return (packet.protocol() << 24 | packet.vlans()) & rule.commonMask;
  }
}

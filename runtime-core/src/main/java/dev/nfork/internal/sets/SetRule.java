package dev.nfork.internal.sets;

import static dev.nfork.Field.DST_IP;
import static dev.nfork.Field.DST_MAC;
import static dev.nfork.Field.DST_PORT;
import static dev.nfork.Field.SRC_IP;
import static dev.nfork.Field.SRC_MAC;
import static dev.nfork.Field.SRC_PORT;

import dev.nfork.Field;
import dev.nfork.Ip;
import dev.nfork.Protocol;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.rss.SetDeclaration;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** A {@link SetDeclaration} as masks, so that making a key needs no branch per field. */
final class SetRule {

  final SetDeclaration declaration;
  final int index;

  /** Over {@code address << 16 | port}. */
  final long srcMask;

  final long dstMask;

  /** Over {@code protocol << 24 | vlans}. */
  final int commonMask;

  /** All ones if the lower side goes first in the key. */
  final long symmetric;

  /** All ones if the destination side always goes first. */
  final long destinationFirst;

  /** The key's meta word, for IPv4 and with the source side first. */
  final int meta;

  final boolean hasAddress;
  final boolean hasLinkField;

  /** Takes the rules that come before it, to find the first whose sets it shares. */
  SetRule(SetDeclaration declaration, List<SetRule> earlier) {
    this.declaration = declaration;
    index = earlier.size();
    srcMask = maskIf(SRC_IP, 0xFFFF_FFFF_0000L) | maskIf(SRC_PORT, 0xFFFF);
    dstMask = maskIf(DST_IP, 0xFFFF_FFFF_0000L) | maskIf(DST_PORT, 0xFFFF);
    commonMask =
        (hasProtocol() ? 0xFF00_0000 : 0)
            | (int) (maskIf(Field.VLAN, 0xFF_F000) | maskIf(Field.INNER_VLAN, 0xFFF));
    symmetric = declaration.symmetric() ? -1 : 0;
    destinationFirst = declaration.isDestinationFirst() ? -1 : 0;
    hasAddress = has(SRC_IP) || has(DST_IP);
    hasLinkField = has(SRC_MAC) || has(DST_MAC) || has(Field.ETHER_TYPE);
    int shape =
        earlier.stream()
            .filter(other -> other.symmetric == symmetric && other.shape().equals(shape()))
            .mapToInt(other -> other.index)
            .findFirst()
            .orElse(index);
    meta = SetKey.meta(index, shape, hasLinkField);
  }

  boolean has(Field field) {
    return declaration.fields().contains(field);
  }

  boolean hasProtocol() {
    return has(Field.PROTOCOL) || hasPort();
  }

  private boolean hasPort() {
    return has(SRC_PORT) || has(DST_PORT);
  }

  long maskIf(Field field, long mask) {
    return has(field) ? mask : 0;
  }

  /** Whether it applies to a packet with these headers. */
  boolean matches(int kind, int protocol, boolean opens) {
    List<Protocol> listed = declaration.protocols();
    boolean ipv6 = (kind & PacketBuffer.IPV6) != 0;
    if (!ipv6 && (kind & PacketBuffer.IPV4) == 0) {
      return listed.isEmpty() && !hasAddress && !hasProtocol();
    }
    boolean anyVersion = !listed.contains(Protocol.IPV4) && !listed.contains(Protocol.IPV6);
    boolean anyTransport = listed.stream().allMatch(p -> p == Protocol.IPV4 || p == Protocol.IPV6);
    return (anyVersion || listed.contains(ipv6 ? Protocol.IPV6 : Protocol.IPV4))
        && (anyTransport
            || (protocol == Ip.TCP && listed.contains(Protocol.TCP))
            || (opens && listed.contains(Protocol.TCP_SYN))
            || (protocol == Ip.UDP && listed.contains(Protocol.UDP))
            || (protocol == (ipv6 ? Ip.ICMPV6 : Ip.ICMP) && listed.contains(Protocol.ICMP)))
        && (!hasPort() || (kind & PacketBuffer.PORTS) != 0);
  }

  /** The words that its keys need beyond the first two. */
  int wideWords() {
    List<Protocol> listed = declaration.protocols();
    boolean ipv4Only = listed.contains(Protocol.IPV4) && !listed.contains(Protocol.IPV6);
    return hasLinkField ? SetKey.LINK_WORDS : hasAddress && !ipv4Only ? SetKey.IPV6_WORDS : 0;
  }

  /** The fields, with the side that goes first in the key called the source. */
  private Set<Field> shape() {
    return declaration.fields().stream()
        .map(field -> destinationFirst == 0 ? field : opposite(field))
        .filter(field -> field != Field.PROTOCOL || !hasPort())
        .collect(Collectors.toCollection(() -> EnumSet.noneOf(Field.class)));
  }

  private static Field opposite(Field field) {
    return switch (field) {
      case SRC_MAC -> DST_MAC;
      case DST_MAC -> SRC_MAC;
      case SRC_IP -> DST_IP;
      case DST_IP -> SRC_IP;
      case SRC_PORT -> DST_PORT;
      case DST_PORT -> SRC_PORT;
      case ETHER_TYPE, VLAN, INNER_VLAN, PROTOCOL -> field;
    };
  }
}

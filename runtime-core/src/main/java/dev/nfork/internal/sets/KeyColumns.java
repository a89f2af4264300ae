package dev.nfork.internal.sets;

import dev.nfork.Field;
import dev.nfork.internal.layout.Column;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.tables.Row;
import dev.nfork.internal.tables.TableShape;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A packet set's key in a {@link Row}: the fields of its first packet. Unlike a {@link SetKey}'s
 * words, they do not depend on the order of an NF's declarations, or on how keys are compared.
 */
final class KeyColumns {
  private static final Column DECLARATION =
      Column.of(".declaration", Column.Type.BYTE, 0, Byte.SIZE);

  /** An IPv6 packet can have an address that looks like IPv4. */
  private static final Column IPV6 = Column.of(".ipv6", Column.Type.BOOLEAN, Byte.SIZE, Byte.SIZE);

  private static final Column PROTOCOL =
      Column.of("protocol", Column.Type.CHAR, 16, Character.SIZE);
  private static final Column SRC_PORT = Column.of("srcPort", Column.Type.CHAR, 32, Character.SIZE);
  private static final Column DST_PORT = Column.of("dstPort", Column.Type.CHAR, 48, Character.SIZE);
  private static final Column VLAN = Column.of("vlan", Column.Type.CHAR, 64, Character.SIZE);
  private static final Column INNER_VLAN =
      Column.of("innerVlan", Column.Type.CHAR, 80, Character.SIZE);
  private static final Column ETHER_TYPE =
      Column.of("etherType", Column.Type.CHAR, 96, Character.SIZE);
  private static final Column SRC_IP = Column.of("srcIp", Column.Type.ADDRESS, 128, 128);
  private static final Column DST_IP = Column.of("dstIp", Column.Type.ADDRESS, 256, 128);
  private static final Column SRC_MAC = Column.of("srcMac", Column.Type.MAC, 384, Long.SIZE);
  private static final Column DST_MAC = Column.of("dstMac", Column.Type.MAC, 448, Long.SIZE);

  private static final List<Column> ALL =
      List.of(
          PROTOCOL,
          SRC_MAC,
          DST_MAC,
          ETHER_TYPE,
          SRC_IP,
          SRC_PORT,
          DST_IP,
          DST_PORT,
          VLAN,
          INNER_VLAN);

  final List<Column> columns;
  final List<TableShape.SetKind> kinds;
  final int bytes;
  private final SetRules rules;
  private final long[] source = new long[Classifier.SIDE_WORDS];
  private final long[] destination = new long[Classifier.SIDE_WORDS];

  KeyColumns(SetRules rules) {
    this.rules = rules;
    kinds = rules.all().stream().map(KeyColumns::kindOf).toList();
    columns =
        Stream.concat(
                Stream.of(DECLARATION, IPV6),
                ALL.stream()
                    .filter(
                        column ->
                            kinds.stream().anyMatch(kind -> kind.fields().contains(column.name()))))
            .toList();
    bytes = (rules.wideWords() == SetKey.LINK_WORDS ? 8 : 6) * Long.BYTES;
  }

  private static TableShape.SetKind kindOf(SetRule rule) {
    Stream<Field> fields =
        Stream.concat(
            rule.declaration.fields().stream(),
            Stream.of(Field.PROTOCOL).filter(_ -> rule.hasProtocol()));
    return new TableShape.SetKind(
        fields.map(field -> columnOf(field).name()).distinct().sorted().toList(),
        rule.symmetric != 0,
        rule.destinationFirst != 0);
  }

  private static Column columnOf(Field field) {
    return switch (field) {
      case SRC_MAC -> SRC_MAC;
      case DST_MAC -> DST_MAC;
      case ETHER_TYPE -> ETHER_TYPE;
      case VLAN -> VLAN;
      case INNER_VLAN -> INNER_VLAN;
      case SRC_IP -> SRC_IP;
      case DST_IP -> DST_IP;
      case PROTOCOL -> PROTOCOL;
      case SRC_PORT -> SRC_PORT;
      case DST_PORT -> DST_PORT;
    };
  }

  /** Takes a key that was read from an entry. A field that its declaration lacks is 0. */
  void write(SetKey key, long target) {
    SetRule rule = rules.get(SetKey.ruleOf(key.meta));
    int src = key.meta & SetKey.REVERSED;
    long srcSide = src == 0 ? key.first : key.second;
    long dstSide = src == 0 ? key.second : key.first;
    long common = Integer.toUnsignedLong(key.common());
    boolean ipv6 = (key.meta & SetKey.IPV6) != 0;
    Memory.putLong(
        target,
        rule.index
            | (ipv6 ? 1L << IPV6.bit() : 0)
            | common >>> 24 << PROTOCOL.bit()
            | (srcSide & 0xFFFF) << SRC_PORT.bit()
            | dstSide << DST_PORT.bit());
    Memory.putLong(
        VLAN.start(target),
        (common >>> 12 & 0xFFF)
            | (common & 0xFFF) << INNER_VLAN.bit()
            | (rule.hasLinkField ? key.wide[3] >>> 48 << ETHER_TYPE.bit() : 0));
    writeAddress(SRC_IP.start(target), rule.srcMask, key, src, srcSide);
    writeAddress(DST_IP.start(target), rule.dstMask, key, 1 - src, dstSide);
    if (rules.wideWords() == SetKey.LINK_WORDS) {
      Memory.putLong(
          SRC_MAC.start(target), rule.hasLinkField ? key.wide[3 + src] & SetKey.SIDE_BITS : 0);
      Memory.putLong(
          DST_MAC.start(target), rule.hasLinkField ? key.wide[4 - src] & SetKey.SIDE_BITS : 0);
    }
  }

  /** {@code which} is 0 for the key's first side, and 1 for its second. */
  private static void writeAddress(long target, long mask, SetKey key, int which, long side) {
    boolean ipv6 = (key.meta & SetKey.IPV6) != 0;
    long middle = ipv6 ? key.wide[2] >>> (32 - 32 * which) : 0xFFFF;
    Memory.putLong(target, ipv6 ? key.wide[which] : 0);
    Memory.putLong(
        target + Long.BYTES,
        mask >>> 16 == 0 ? 0 : middle << 32 | (side & SetKey.SIDE_BITS) >>> 16);
  }

  /** The reverse, for a row that was saved with the declaration at some position of these. */
  void read(long from, int[] ruleOfSaved, SetKey key) {
    SetRule rule = rules.get(ruleOfSaved[(int) DECLARATION.read(from)]);
    boolean ipv6 = IPV6.read(from) != 0 && rule.hasAddress && key.wide.length > 0;
    readSide(SRC_IP.start(from), SRC_PORT.read(from), ipv6, rule.srcMask, source);
    readSide(DST_IP.start(from), DST_PORT.read(from), ipv6, rule.dstMask, destination);
    source[Classifier.MAC] = rule.hasLinkField ? SRC_MAC.read(from) : 0;
    destination[Classifier.MAC] = rule.hasLinkField ? DST_MAC.read(from) : 0;
    int common = (int) (PROTOCOL.read(from) << 24 | VLAN.read(from) << 12 | INNER_VLAN.read(from));
    Classifier.join(
        source,
        destination,
        common & rule.commonMask,
        (int) ETHER_TYPE.read(from),
        ipv6,
        rule,
        key);
  }

  private static void readSide(long address, long port, boolean ipv6, long mask, long[] side) {
    long low = Memory.getLong(address + Long.BYTES);
    side[Classifier.NARROW] = (low << 16 | port) & mask;
    side[Classifier.HIGH] = ipv6 ? Memory.getLong(address) : 0;
    side[Classifier.MIDDLE] = ipv6 ? low >>> 32 : 0;
  }

  /** For each saved declaration, the position of the same one here; or -1. */
  int[] match(List<TableShape.SetKind> saved) {
    return IntStream.range(0, saved.size())
        .map(
            i ->
                i < kinds.size() && kinds.get(i).equals(saved.get(i))
                    ? i
                    : kinds.indexOf(saved.get(i)))
        .toArray();
  }
}

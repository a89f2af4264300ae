package dev.nfork.internal.show;

import dev.nfork.Ip;
import dev.nfork.Prefix;
import dev.nfork.internal.layout.Column;
import dev.nfork.internal.tables.TableShape;
import dev.nfork.internal.text.SettingType;
import dev.nfork.internal.text.UsageException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongPredicate;

/** One {@code --where FIELD=VALUE}. */
record Condition(String field, String value) {
  private static final Map<String, Integer> PROTOCOLS =
      Map.of(
          "icmp", Ip.ICMP, "tcp", Ip.TCP, "udp", Ip.UDP, "gre", Ip.GRE, "esp", Ip.ESP, "icmpv6",
          Ip.ICMPV6);

  static Condition parse(String text) {
    int equals = text.indexOf('=');
    if (equals < 1) {
      throw new UsageException("--where takes FIELD=VALUE, not '" + text + "'");
    }
    return new Condition(text.substring(0, equals).strip(), text.substring(equals + 1));
  }

  /**
   * The field that it is about: the key's before the value's, unless it starts with one of those
   * words. {@code SRC_IP} will do for {@code srcIp}.
   */
  Optional<Cell> cellIn(TableShape table) {
    List<Cell> cells = Cell.of(table);
    Function<Cell, String> qualified = cell -> (cell.isKey() ? "key." : "value.") + cell.name();
    return cells.stream()
        .filter(cell -> cell.name().equals(field))
        .findFirst()
        .or(
            () ->
                cells.stream()
                    .filter(
                        cell ->
                            isSpelt(cell.name(), field) || isSpelt(qualified.apply(cell), field))
                    .findFirst());
  }

  private static boolean isSpelt(String name, String text) {
    return name.replace("_", "").equalsIgnoreCase(text.strip().replaceAll("[-_]", ""));
  }

  LongPredicate on(TableShape table, Cell cell) {
    try {
      LongPredicate test = testOf(cell);
      return row -> cell.isIn(table, row) && test.test(row);
    } catch (IllegalArgumentException e) {
      throw new UsageException("--where " + field + ": " + e.getMessage(), e);
    }
  }

  private LongPredicate testOf(Cell cell) {
    Column column = cell.column();
    return switch (column.type()) {
      case IPV4, ADDRESS -> {
        Prefix prefix = SettingType.PREFIX.parse(value);
        yield row -> prefix.contains(cell.address(row));
      }
      case BYTES -> {
        byte[] wanted = value.getBytes(StandardCharsets.UTF_8);
        yield row -> Arrays.equals(cell.bytes(row), wanted);
      }
      case TEXT, CASELESS_TEXT, OCTETS, CASELESS_OCTETS -> {
        Object wanted = KeyText.parse(column.type(), value);
        yield row -> Objects.deepEquals(cell.value(row), wanted);
      }
      case INTS, LONGS -> throw new IllegalArgumentException("an array cannot be matched");
      case BOOLEAN -> hasBits(cell, SettingType.BOOLEAN.parse(value) ? 1 : 0);
      case FLOAT ->
          hasBits(cell, Float.floatToIntBits(SettingType.DOUBLE.parse(value).floatValue()));
      case DOUBLE -> hasBits(cell, Double.doubleToLongBits(SettingType.DOUBLE.parse(value)));
      case ENUM ->
          hasBits(
              cell,
              value.equals("null")
                  ? 0
                  : 1
                      + column
                          .constants()
                          .indexOf(
                              SettingType.oneOf(column.constants(), name -> name).parse(value)));
      case MAC -> hasBits(cell, mac());
      case BYTE, SHORT, CHAR, INT, LONG -> hasBits(cell, whole(column));
    };
  }

  private static LongPredicate hasBits(Cell cell, long bits) {
    long wanted = bits & -1L >>> -cell.column().size();
    return row -> cell.bits(row) == wanted;
  }

  private long mac() {
    if (!value.matches("\\p{XDigit}{2}([:-]?\\p{XDigit}{2}){5}")) {
      throw new IllegalArgumentException(
          "'" + value + "' is not an Ethernet address such as 02:00:00:00:00:01");
    }
    return HexFormat.fromHexDigitsToLong(value.replaceAll("[:-]", ""));
  }

  /** Signed or not. */
  private long whole(Column column) {
    Integer protocol =
        column.name().endsWith("protocol") ? PROTOCOLS.get(value.toLowerCase(Locale.ROOT)) : null;
    long number = protocol != null ? protocol : SettingType.LONG.parse(value);
    if (column.size() < Long.SIZE
        && (number >= 1L << column.size() || number < -(1L << (column.size() - 1)))) {
      throw new IllegalArgumentException(
          "'" + value + "' does not fit its " + column.size() + " bits");
    }
    return number;
  }
}

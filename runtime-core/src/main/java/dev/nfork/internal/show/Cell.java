package dev.nfork.internal.show;

import dev.nfork.IpAddress;
import dev.nfork.internal.layout.Bounded;
import dev.nfork.internal.layout.Column;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.tables.Row;
import dev.nfork.internal.tables.TableShape;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One field of a table's rows, and what its bits mean. */
record Cell(Column column, boolean isKey, int offset) {
  private static final HexFormat MAC = HexFormat.ofDelimiter(":");
  private static final int MAC_BYTES = 6;

  /** Those that are shown, the key's first. */
  static List<Cell> of(TableShape table) {
    return Stream.concat(
            table.key().stream().map(column -> new Cell(column, true, Row.KEY)),
            table.value().stream().map(column -> new Cell(column, false, table.valueOffset())))
        .filter(cell -> !cell.name().startsWith("."))
        .toList();
  }

  String name() {
    return column.name();
  }

  boolean isIn(TableShape table, long row) {
    return !isKey || table.keyHas(row, column);
  }

  long bits(long row) {
    return column.read(row + offset);
  }

  /** A number, a boolean, a string, null, or an array of bytes or of longs. */
  @Nullable Object value(long row) {
    long start = column.start(row + offset);
    return switch (column.type()) {
      case BOOLEAN -> bits(row) != 0;
      case BYTE -> (long) (byte) bits(row);
      case SHORT -> (long) (short) bits(row);
      case INT -> (long) (int) bits(row);
      case CHAR, LONG -> bits(row);
      case FLOAT -> Float.intBitsToFloat((int) bits(row));
      case DOUBLE -> Double.longBitsToDouble(bits(row));
      case ENUM ->
          bits(row) > 0 && bits(row) <= column.constants().size()
              ? column.constants().get((int) bits(row) - 1)
              : null;
      case IPV4, ADDRESS -> address(row).toString();
      case MAC ->
          MAC.formatHex(
              ByteBuffer.allocate(Long.BYTES).putLong(bits(row)).array(),
              Long.BYTES - MAC_BYTES,
              Long.BYTES);
      case BYTES, OCTETS, CASELESS_OCTETS -> bytes(row);
      case TEXT, CASELESS_TEXT -> {
        byte[] bytes = bytes(row);
        yield bytes == null ? null : Bounded.decode(bytes);
      }
      case INTS ->
          IntStream.range(0, column.size())
              .mapToLong(i -> Memory.getInt(start + (long) i * Integer.BYTES))
              .toArray();
      case LONGS ->
          IntStream.range(0, column.size())
              .mapToLong(i -> Memory.getLong(start + (long) i * Long.BYTES))
              .toArray();
    };
  }

  IpAddress address(long row) {
    long start = column.start(row + offset);
    return column.type() == Column.Type.IPV4
        ? IpAddress.ipv4((int) bits(row))
        : new IpAddress(Memory.getLong(start), Memory.getLong(start + Long.BYTES));
  }

  byte @Nullable [] bytes(long row) {
    return Bounded.read(column, row + offset);
  }
}

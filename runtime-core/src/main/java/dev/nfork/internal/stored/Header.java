package dev.nfork.internal.stored;

import dev.nfork.internal.layout.Column;
import dev.nfork.internal.report.Json;
import dev.nfork.internal.tables.TableShape;
import dev.nfork.internal.worker.Leftovers;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Describes the rows that follow it. The components are keys of a state file's header, so none may
 * be renamed.
 *
 * @param savedNanos the NF's own time, since 1970
 * @param refs the values of those {@code SharedRef}s among the tables that have one here
 */
public record Header(
    String nf, long savedNanos, List<TableShape> tables, List<Ref> refs, Leftovers leftovers) {
  /** Far more than any state class has, and little enough to be worth allocating on trust. */
  private static final int MAX_ROW_BYTES = 1 << 30;

  /**
   * A {@code SharedRef}'s value.
   *
   * @param types the type of each of its parts, by its path
   * @param value as maps, lists and plain values
   */
  public record Ref(String name, Map<String, String> types, @Nullable Object value) {
    public Ref {
      Objects.requireNonNull(name);
      types = Collections.unmodifiableMap(new LinkedHashMap<>(types));
    }

    public Ref named(String other) {
      return new Ref(other, types, value);
    }
  }

  /** Refuses a description by which a row would be read past its end. */
  public Header {
    Objects.requireNonNull(nf);
    Objects.requireNonNull(leftovers);
    tables = List.copyOf(tables);
    refs = List.copyOf(refs);
    require(
        savedNanos >= 0
            && tables.stream().map(TableShape::name).distinct().count() == tables.size());
    for (TableShape table : tables) {
      Objects.requireNonNull(table.name());
      require(
          table.capacity() >= 0 && (long) table.keyBytes() + table.valueBytes() < MAX_ROW_BYTES);
      require(table.keyBytes() >= Long.BYTES);
      check(table.key(), table.keyBytes());
      check(table.value(), table.valueBytes());
    }
  }

  private static void check(List<Column> columns, int bytes) {
    require(bytes >= 0 && bytes % Long.BYTES == 0);
    for (Column column : columns) {
      Objects.requireNonNull(column.name());
      require(
          column.bit() >= 0
              && column.size() > 0
              && column.bit() <= (long) bytes * Byte.SIZE - column.width());
      boolean isScalar =
          !column.type().isHolder()
              && !column.type().isBounded()
              && column.type() != Column.Type.ADDRESS;
      require(
          isScalar
              ? column.bit() % Long.SIZE + column.size() <= Long.SIZE
              : column.bit() % Long.SIZE == 0);
      require(column.type() != Column.Type.ADDRESS || column.size() == 2 * Long.SIZE);
    }
  }

  private static void require(boolean holds) {
    if (!holds) {
      throw new IllegalArgumentException("its header contradicts itself");
    }
  }

  public static Header parse(byte[] json) {
    return Json.read(Header.class, json);
  }

  public byte[] toJson() {
    return Json.ascii(this).getBytes(StandardCharsets.US_ASCII);
  }
}

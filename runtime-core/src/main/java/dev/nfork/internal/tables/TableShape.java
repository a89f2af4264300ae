package dev.nfork.internal.tables;

import dev.nfork.internal.layout.Column;
import dev.nfork.internal.memory.Memory;
import java.util.List;
import java.util.Locale;

/**
 * What a table's {@link Row}s hold. The components are keys of a state file's header, so none may
 * be renamed.
 *
 * @param timeoutNanos that of an entry which has none of its own; 0 if entries do not expire
 * @param keyBytes a multiple of 8, as is {@code valueBytes}
 * @param key a column whose name starts with a dot is the runtime's own, and is not shown
 * @param sets the declarations of packet sets, to one of which the first byte of each key points
 */
public record TableShape(
    String name,
    Kind kind,
    int capacity,
    long timeoutNanos,
    int keyBytes,
    int valueBytes,
    List<Column> key,
    List<Column> value,
    List<SetKind> sets) {

  public enum Kind {
    PACKET_SET,
    MAP,
    ALLOCATOR,
    VECTOR,
    DISTRIBUTED,
    /** It has no rows. */
    REF,
    /** One array of a user's own structure. */
    RECORDS;

    public boolean expires() {
      return this == PACKET_SET || this == MAP || this == ALLOCATOR;
    }

    /** Whether every index has a value, and one that is all zeros is left out of the rows. */
    public boolean isDense() {
      return this == VECTOR || this == RECORDS;
    }

    public String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /** One {@code @PacketSet}, with its fields by the names of their columns. */
  public record SetKind(List<String> fields, boolean symmetric, boolean destinationFirst) {
    public SetKind {
      fields = List.copyOf(fields);
    }
  }

  public TableShape {
    key = List.copyOf(key);
    value = List.copyOf(value);
    sets = List.copyOf(sets);
  }

  /** A table of numbered records that do not expire. */
  public static TableShape indexed(
      String name, Kind kind, int count, int valueBytes, List<Column> value) {
    return new TableShape(
        name, kind, count, 0, Long.BYTES, valueBytes, Row.INDEX, value, List.of());
  }

  public TableShape named(String other) {
    return new TableShape(
        other, kind, capacity, timeoutNanos, keyBytes, valueBytes, key, value, sets);
  }

  public TableShape withTimeout(long nanos) {
    return new TableShape(name, kind, capacity, nanos, keyBytes, valueBytes, key, value, sets);
  }

  public int valueOffset() {
    return Row.KEY + keyBytes;
  }

  public int rowBytes() {
    return valueOffset() + valueBytes;
  }

  /** Whether a row's key has one of the table's columns, as not every packet set's has. */
  public boolean keyHas(long row, Column column) {
    return kind == Kind.PACKET_SET
        ? sets.get(Memory.getUint8(row + Row.KEY)).fields().contains(column.name())
        : kind != Kind.DISTRIBUTED;
  }
}

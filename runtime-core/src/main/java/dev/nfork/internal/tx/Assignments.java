package dev.nfork.internal.tx;

import dev.nfork.internal.layout.Column;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.observe.Here;
import dev.nfork.internal.observe.Sites;
import java.util.ArrayList;
import java.util.List;
import org.agrona.collections.Int2ObjectHashMap;
import org.agrona.collections.Long2ObjectHashMap;

/**
 * Finds which of an attempt's assignments changed a record, for one core and one array. Storing an
 * equal value is no change. After the first write of a kind it allocates nothing.
 */
final class Assignments {
  /** Stands for a field that has no column to compare, and may have changed. */
  private static final Column UNKNOWN = Column.of("", Column.Type.BYTES, 0, 0);

  private final List<Column> columns;
  private final Int2ObjectHashMap<Column> columnsBySite = new Int2ObjectHashMap<>();
  private final Long2ObjectHashMap<Write> writes = new Long2ObjectHashMap<>();
  private final int[] found = new int[Here.KEPT];

  Assignments(RecordSet<?> records) {
    columns = records.type.columns();
  }

  /** A write that leaves the value alone. */
  Write plain(int site) {
    return of(site, /* valueChanged= */ false, 0);
  }

  /** Call it while the record is locked. */
  <V> Write of(RecordSet<V> records, Held<V> record, int site, Here here) {
    if (!record.isValueChanged()) {
      return plain(site);
    }
    int count = 0;
    long copy = 0;
    for (int i = Math.max(0, here.assigned - Here.KEPT); i < here.assigned; i++) {
      int assignment = here.assignmentTo(record.value(), i);
      if (assignment >= 0 && !isAmong(assignment, count)) {
        copy = copy != 0 ? copy : records.scratchCopyOf(record);
        if (differs(columnOf(assignment), copy, record.valueAddress())) {
          found[count++] = assignment;
        }
      }
    }
    return of(site, /* valueChanged= */ true, count);
  }

  private boolean isAmong(int assignment, int count) {
    for (int i = 0; i < count; i++) {
      if (found[i] == assignment) {
        return true;
      }
    }
    return false;
  }

  private Column columnOf(int site) {
    Column column = columnsBySite.get(site);
    if (column == null) {
      String field = Sites.get(site).operation();
      column = columns.stream().filter(each -> each.name().equals(field)).findAny().orElse(UNKNOWN);
      columnsBySite.put(site, column);
    }
    return column;
  }

  private static boolean differs(Column column, long copy, long stored) {
    if (column.type() == Column.Type.ADDRESS) {
      long ours = column.start(copy);
      long theirs = column.start(stored);
      return Memory.getLong(ours) != Memory.getLong(theirs)
          || Memory.getLong(ours + Long.BYTES) != Memory.getLong(theirs + Long.BYTES);
    }
    return column.type().isHolder() || column.read(copy) != column.read(stored);
  }

  private Write of(int site, boolean valueChanged, int count) {
    long id = 2L * site + (valueChanged ? 1 : 0);
    for (int i = 0; i < count; i++) {
      id = (id + 1) * 0x9E3779B97F4A7C15L + found[i];
    }
    Write write = writes.get(id);
    if (write == null) {
      List<Integer> sites = new ArrayList<>();
      for (int i = 0; i < count; i++) {
        sites.add(found[i]);
      }
      write = new Write(id, site, valueChanged, List.copyOf(sites));
      writes.put(id, write);
    }
    return write;
  }
}

package dev.nfork.internal.show;

import dev.nfork.internal.settings.Spelling;
import dev.nfork.internal.tables.TableShape;
import dev.nfork.internal.text.UsageException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** The tables and rows that a command names. */
public final class Selection {
  /** By a table's position. */
  private final Map<Integer, LongPredicate> tests = new TreeMap<>();

  private final boolean namesTable;

  /**
   * With no table, it takes each that has all the fields.
   *
   * @param where each as {@code FIELD=VALUE}
   * @throws UsageException for a table or a field that there is not, or a bad value
   */
  public Selection(List<TableShape> tables, @Nullable String table, List<String> where) {
    namesTable = table != null;
    List<TableShape> named =
        tables.stream()
            .filter(
                each ->
                    table == null
                        || each.name().equals(table)
                        || each.name().startsWith(table + "."))
            .toList();
    if (table != null && named.isEmpty()) {
      throw new UsageException(
          tables.isEmpty()
              ? "this NF has no tables"
              : Spelling.unknown("table", table, tables.stream().map(TableShape::name).toList()));
    }
    List<Condition> conditions = where.stream().map(Condition::parse).toList();
    for (Condition condition : conditions) {
      if (named.stream().allMatch(each -> condition.cellIn(each).isEmpty())) {
        List<String> fields =
            named.stream()
                .flatMap(each -> Cell.of(each).stream())
                .map(Cell::name)
                .distinct()
                .toList();
        throw new UsageException(Spelling.unknown("field", condition.field(), fields));
      }
    }
    for (TableShape each : named) {
      if (conditions.stream().allMatch(condition -> condition.cellIn(each).isPresent())) {
        tests.put(
            tables.indexOf(each),
            conditions.stream()
                .map(condition -> condition.on(each, condition.cellIn(each).orElseThrow()))
                .reduce(_ -> true, LongPredicate::and));
      }
    }
  }

  /** The positions of the tables, in order. */
  public List<Integer> tables() {
    return List.copyOf(tests.keySet());
  }

  /** Takes the address of a row. */
  public LongPredicate testOf(int table) {
    return tests.getOrDefault(table, _ -> false);
  }

  boolean namesTable() {
    return namesTable;
  }
}

package dev.nfork.runtime.standby;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.report.Json;
import dev.nfork.internal.settings.Parameter;
import dev.nfork.internal.stored.Blob;
import dev.nfork.internal.stored.Chunk;
import dev.nfork.internal.stored.Header;
import dev.nfork.internal.stored.Inventory;
import dev.nfork.internal.stored.Refs;
import dev.nfork.internal.tables.Row;
import dev.nfork.internal.tables.TableShape;
import dev.nfork.internal.worker.Crew;
import dev.nfork.internal.worker.Leftovers;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;

/**
 * A run's state, in a form that does not depend on its cores.
 *
 * @param values a checksum of each row, by its table and key; and each ref and live setting
 * @param fields the first two numbers of each row's value, by table
 */
record Contents(
    Map<String, String> values, Map<String, Lease> leases, Map<String, List<long[]>> fields) {
  record Lease(long deadline, long timeout) {}

  static Contents of(Crew crew) {
    Contents all = new Contents(new TreeMap<>(), new HashMap<>(), new HashMap<>());
    Inventory inventory = new Inventory(crew);
    Header header = inventory.header(Refs::saved, Leftovers.NONE);
    header.refs().forEach(ref -> all.values.put(ref.name(), Json.ascii(ref.value())));
    crew.settings().parameters().stream()
        .filter(Parameter::live)
        .forEach(each -> all.values.put(each.name(), crew.settings().text(each.name())));
    try (Blob copy = new Blob()) {
      for (int table = 0; table < inventory.items().size(); table++) {
        inventory.copy(
            table,
            bytes -> {
              copy.clear();
              copy.append(bytes);
              Chunk chunk = Chunk.at(copy.address(), copy.size(), header);
              IntStream.range(0, chunk.rows())
                  .forEach(i -> all.add(header.tables().get(chunk.table()), chunk.row(i)));
            });
      }
    }
    return all;
  }

  private void add(TableShape table, long row) {
    if (Row.deadline(row) == Row.FREE) {
      return;
    }
    byte[] key = new byte[table.keyBytes()];
    Memory.copyToArray(row + Row.KEY, key, 0, key.length);
    String name = table.name() + " " + HexFormat.of().formatHex(key);
    CRC32C value = new CRC32C();
    value.update(Memory.buffer(row + table.valueOffset(), table.valueBytes()));
    assertThat(values.put(name, value.getValue() + " for " + Row.timeout(row))).isNull();
    leases.put(name, new Lease(Row.deadline(row), Row.timeout(row)));
    fields
        .computeIfAbsent(table.name(), _ -> new ArrayList<>())
        .add(
            table.value().stream()
                .limit(2)
                .mapToLong(
                    column -> column.type().isHolder() ? 0 : column.read(row + table.valueOffset()))
                .toArray());
  }

  int rows(String table) {
    return fields.getOrDefault(table, List.of()).size();
  }

  long sum(String table, int field) {
    return fields.getOrDefault(table, List.of()).stream().mapToLong(row -> row[field]).sum();
  }

  /**
   * Whether nothing here expires sooner than in the original, nor later by a quarter of its
   * timeout.
   */
  boolean expiresAs(Contents original) {
    return leases.entrySet().stream()
        .allMatch(
            entry -> {
              long late = entry.getValue().deadline - original.leases.get(entry.getKey()).deadline;
              return late >= 0 && late <= entry.getValue().timeout / 4;
            });
  }
}

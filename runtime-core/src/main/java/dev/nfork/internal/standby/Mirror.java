package dev.nfork.internal.standby;

import dev.nfork.internal.epochs.Cell;
import dev.nfork.internal.memory.FreeMemory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.stored.Blob;
import dev.nfork.internal.stored.Header;
import dev.nfork.internal.stored.StateImage;
import dev.nfork.internal.tables.TableShape;
import dev.nfork.internal.text.Quantities;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.worker.Leftovers;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A standby's copy of the active side's state, in that side's own layout. Applying a change is a
 * copy to a slot: nothing is hashed or converted until the rows are loaded, as those of a state
 * file are.
 */
final class Mirror implements AutoCloseable {
  private final OffHeap memory = OffHeap.onHugePages();
  private final String nf;
  private final Rows[] tables;
  private final Map<String, Header.Ref> refs = new LinkedHashMap<>();
  private List<TableShape> shapes;
  private ActiveSettings settings = ActiveSettings.NONE;

  // The NF's time at the last cut, and when that arrived here.
  private long cutNanos;
  private long arrivalNanos;

  /** Throws {@link UsageException} if the machine has no memory for it. */
  Mirror(Protocol.Description all) {
    nf = all.header().nf();
    shapes = all.header().tables();
    long bytes =
        shapes.stream().mapToLong(shape -> (long) shape.capacity() * shape.rowBytes()).sum();
    FreeMemory free = FreeMemory.now();
    if (free.bytes() < bytes) {
      throw new UsageException(
          "a copy of the active side's state needs %s, but only %s of memory is free %s"
              .formatted(Quantities.bytes(bytes), Quantities.bytes(free.bytes()), free.where()));
    }
    tables = shapes.stream().map(shape -> new Rows(shape, memory)).toArray(Rows[]::new);
    describe(all);
  }

  /** Of the shapes, only the default timeouts can have changed. */
  void describe(Protocol.Description change) {
    change.header().refs().forEach(ref -> refs.put(ref.name(), ref));
    if (!change.settings().isEmpty()) {
      Map<String, String> texts = new HashMap<>(settings.texts());
      texts.putAll(change.settings());
      settings = new ActiveSettings(texts);
    }
    Map<String, Long> timeouts =
        change.header().tables().stream()
            .collect(Collectors.toMap(TableShape::name, TableShape::timeoutNanos));
    shapes =
        shapes.stream()
            .map(
                shape ->
                    shape.withTimeout(timeouts.getOrDefault(shape.name(), shape.timeoutNanos())))
            .toList();
  }

  ActiveSettings settings() {
    return settings;
  }

  /** Applies all the cells; or none, and throws {@link IllegalArgumentException}. */
  void apply(long cells, long bytes) {
    long end = cells + bytes;
    for (long cell = cells; cell < end; cell += tables[Cell.table(cell)].bytesOf(cell)) {
      int table = end - cell < Cell.SHORT_BYTES ? -1 : Cell.table(cell);
      if (table < 0
          || table >= tables.length
          || tables[table].bytesOf(cell) > end - cell
          || !tables[table].canTake(cell)) {
        throw new IllegalArgumentException("it has sent a row that is impossible");
      }
    }
    for (long cell = cells; cell < end; cell += tables[Cell.table(cell)].bytesOf(cell)) {
      tables[Cell.table(cell)].take(cell);
    }
  }

  void setTime(long ofNf, long nowNanos) {
    cutNanos = ofNf;
    arrivalNanos = nowNanos;
  }

  /** What turns this machine's time into the NF's. The two machines' clocks are never compared. */
  long offsetNanos() {
    return cutNanos - arrivalNanos;
  }

  /** How many rows a table has, or 0 if there is none of that name. Any thread may ask. */
  long used(String table) {
    return Stream.of(tables)
        .filter(rows -> rows.shape.name().equals(table))
        .mapToLong(rows -> rows.used)
        .sum();
  }

  /**
   * The state, in a blob that must outlive it. With null it stays here, and no more can be applied.
   */
  StateImage image(@Nullable Blob copies) {
    if (copies != null) {
      // So that it does not move meanwhile.
      var _ =
          copies.room(
              Stream.of(tables).mapToLong(rows -> (long) rows.used * rows.shape.rowBytes()).sum());
    }
    return new StateImage(
        new Header(nf, cutNanos, shapes, List.copyOf(refs.values()), Leftovers.NONE),
        IntStream.range(0, tables.length)
            .mapToObj(i -> tables[i].gather(i, cutNanos, copies))
            .toList());
  }

  @Override
  public void close() {
    memory.close();
  }
}

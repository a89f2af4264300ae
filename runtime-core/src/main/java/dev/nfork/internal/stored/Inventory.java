package dev.nfork.internal.stored;

import dev.nfork.internal.program.SharedState;
import dev.nfork.internal.tables.Table;
import dev.nfork.internal.tables.TableShape;
import dev.nfork.internal.worker.Crew;
import dev.nfork.internal.worker.Leftovers;
import dev.nfork.internal.worker.Section;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** All the tables of a run, in the order and under the names that a {@link Header} gives them. */
public final class Inventory {
  /** A table, and the NF that has it. */
  public record Item(Section owner, Table table) {}

  private final Crew crew;
  private final List<Item> items;

  public Inventory(Crew crew) {
    this.crew = crew;
    items =
        crew.sections().stream()
            .flatMap(section -> section.tables().stream().map(table -> new Item(section, table)))
            .toList();
  }

  /** Those that have rows. Each {@code SharedRef} comes after them. */
  public List<Item> items() {
    return items;
  }

  /** Gives out one table's rows. */
  public void copy(int position, Consumer<ByteBuffer> out) {
    Chunks.of(position, items.get(position).table, items.get(position).owner, out);
  }

  public List<TableShape> shapes() {
    return Stream.concat(
            items.stream()
                .map(
                    item ->
                        item.table
                            .shape()
                            .named(item.owner.place().prefix() + item.table.shape().name())),
            crew.sections().stream().flatMap(Inventory::shapesOfRefs))
        .toList();
  }

  private static Stream<TableShape> shapesOfRefs(Section section) {
    return section.shared().heapValues().stream()
        .map(
            ref ->
                TableShape.indexed(
                    section.place().prefix() + ref.name(), TableShape.Kind.REF, 1, 0, List.of()));
  }

  /** {@code values} picks some of one NF's {@code SharedRef}s. */
  public Header header(
      BiFunction<Refs, SharedState, List<Header.Ref>> values, Leftovers leftovers) {
    List<Header.Ref> refs = new ArrayList<>();
    for (Section section : crew.sections()) {
      values
          .apply(new Refs(section.plan().program()), section.shared())
          .forEach(ref -> refs.add(ref.named(section.place().prefix() + ref.name())));
    }
    return new Header(crew.plan().name(), crew.nowNanos(), shapes(), refs, leftovers);
  }
}

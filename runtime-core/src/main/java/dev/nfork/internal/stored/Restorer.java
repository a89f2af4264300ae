package dev.nfork.internal.stored;

import dev.nfork.internal.hash.Lines;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.program.HeapValue;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.settings.Parameter;
import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.settings.Value;
import dev.nfork.internal.tables.Table;
import dev.nfork.internal.tables.TableShape;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.worker.Continuity;
import dev.nfork.internal.worker.Crew;
import dev.nfork.internal.worker.Leftovers;
import dev.nfork.internal.worker.Section;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Puts a saved state into a run that has yet to start. */
public final class Restorer {
  /** The cache misses of so many rows overlap. */
  private static final int ROWS_AHEAD = 32;

  private final String source;
  private final Consumer<String> warnings;
  private final Set<String> warned = new HashSet<>();

  /** A table has no room for a row. */
  private static final class Full extends IllegalArgumentException {
    final boolean isShared;

    Full(TableShape saved, long rows, TableShape today) {
      super(
          today.kind() == TableShape.Kind.PACKET_SET || today.kind() == TableShape.Kind.MAP
              ? "its %,d entries of %s do not fit; raise %<s.capacity".formatted(rows, saved.name())
              : "it uses indexes of %s from %,d on; raise %s.capacity, which was %d"
                  .formatted(saved.name(), today.capacity(), saved.name(), saved.capacity()));
      isShared = today.kind() != TableShape.Kind.PACKET_SET;
    }
  }

  /** {@code source} says where the state is from, as in "in nat.state". Each warning comes once. */
  public Restorer(String source, Consumer<String> warnings) {
    this.source = source;
    this.warnings = warnings;
  }

  /** Refuses what can be refused before any table is allocated. */
  public void check(String savedNf, Program program) {
    Refs.requireSavable(program);
    requireSame(savedNf, program.declaration().name());
  }

  private void requireSame(String savedNf, String nf) {
    if (!savedNf.equals(nf)) {
      throw refusal(
          new IllegalArgumentException("it is that of %s, and this is %s".formatted(savedNf, nf)));
    }
  }

  /** Restores each run that has it from one image. */
  public Continuity from(StateImage image) {
    return new Continuity() {
      @Override
      public void restore(Crew crew) {
        Restorer.this.restore(image, crew);
      }
    };
  }

  /** Throws {@link UsageException}, with the name of what does not match or fit. */
  public void restore(StateImage image, Crew crew) {
    Refs.requireSavable(crew.plan().program());
    requireSame(image.header().nf(), crew.plan().name());
    restoreTables(image, crew);
    crew.sections().forEach(section -> resume(image.partOf(section.place()), section));
  }

  /** The same, but it leaves the clocks alone. No worker may be running. */
  public void restoreTables(StateImage image, Crew crew) {
    crew.sections().forEach(section -> restorePart(image.partOf(section.place()), section));
  }

  /** Refuses a state for what its description alone shows, and warns of what would be dropped. */
  public void check(Header header, Crew crew) {
    requireSame(header.nf(), crew.plan().name());
    List<TableShape> today = new Inventory(crew).shapes();
    try (OffHeap memory = new OffHeap()) {
      requireSameArrays(header.tables(), today);
      for (TableShape saved : header.tables()) {
        today.stream()
            .filter(table -> table.name().equals(saved.name()))
            .findAny()
            .ifPresentOrElse(
                table -> new RowConverter(saved, table, 0, memory, this::dropped),
                () -> dropped(saved.name()));
      }
    } catch (IllegalArgumentException e) {
      throw refusal(e);
    }
  }

  private void restorePart(StateImage image, Section section) {
    try {
      try {
        load(image, section);
      } catch (Full full) {
        if (!full.isShared || !section.plan().program().declaration().hasReloadHandler()) {
          throw full;
        }
        loadChecked(image, section);
      }
    } catch (IllegalArgumentException e) {
      throw refusal(
          new IllegalArgumentException(section.place().says(String.valueOf(e.getMessage())), e));
    }
  }

  private void resume(StateImage image, Section section) {
    if (image.header().savedNanos() == 0) {
      // Its capture was empty, so its time never started.
      return;
    }
    Duration ahead =
        section.resumeAt(image.header().savedNanos(), image.header().leftovers().lagNanos());
    image.header().leftovers().restoreIn(section);
    if (ahead.toSeconds() > 0 && section.ports().startNanos() != 0) {
      warn(
          "the state %s was saved %,d s after this run starts, so the NF's time %s"
              .formatted(
                  source,
                  ahead.toSeconds(),
                  section.ports().isReplay() ? "stands still until then" : "is that far ahead"));
    }
  }

  /**
   * The reload handler may drop what today's settings have no room for. So it first runs on tables
   * of the saved sizes, and what it leaves there is loaded.
   */
  private void loadChecked(StateImage image, Section section) {
    Settings today = section.plan().settings();
    Map<String, Value> larger = new HashMap<>();
    for (Parameter<?> parameter : today.parameters()) {
      for (TableShape table : image.header().tables()) {
        if (parameter.name().equals(table.name() + ".capacity")
            && table.kind() != TableShape.Kind.RECORDS) {
          int capacity = Math.max(table.capacity(), today.getInt(parameter.name()));
          larger.put(parameter.name(), today.parse(parameter.name(), Integer.toString(capacity)));
        }
      }
    }
    try (Blob checked = new Blob()) {
      Scratch.run(
          section.plan().scratch(1, today.with(larger)),
          image.header().savedNanos(),
          section.sink(),
          roomy -> load(image, roomy.sections().getFirst()),
          roomy -> StateWriter.write(roomy, Leftovers.NONE, checked::append));
      load(checked.image().partOf(section.place()), section);
    }
  }

  private void load(StateImage image, Section section) {
    Header header = image.header();
    String prefix = section.place().prefix();
    Map<String, Table> tables = new HashMap<>();
    section.tables().forEach(table -> tables.put(table.shape().name(), table));
    Set<String> refs =
        section.shared().heapValues().stream().map(HeapValue::name).collect(Collectors.toSet());
    requireSameArrays(header.tables(), section.tables().stream().map(Table::shape).toList());
    for (int i = 0; i < header.tables().size(); i++) {
      TableShape saved = header.tables().get(i);
      Table table = tables.get(saved.name());
      if (table != null) {
        load(image, i, table, prefix);
      } else if (!refs.contains(saved.name())) {
        dropped(prefix + saved.name());
      } else if (saved.kind() != TableShape.Kind.REF) {
        throw RowConverter.changed(saved.name(), saved.kind().label(), TableShape.Kind.REF.label());
      }
    }
    new Refs(section.plan().program())
        .restore(header.refs(), section.shared(), name -> dropped(prefix + name));
  }

  /** A user's own structure is a table for each of its arrays, of which none can be left out. */
  private static void requireSameArrays(List<TableShape> saved, List<TableShape> today) {
    Map<String, Long> before = arraysOf(saved);
    arraysOf(today)
        .forEach(
            (name, count) -> {
              if (!before.getOrDefault(name, count).equals(count)) {
                throw RowConverter.changed(
                    name, before.get(name) + " arrays of records", count.toString());
              }
            });
  }

  private static Map<String, Long> arraysOf(List<TableShape> tables) {
    return tables.stream()
        .filter(table -> table.kind() == TableShape.Kind.RECORDS)
        .collect(
            Collectors.groupingBy(
                table -> table.name().replaceFirst("\\.[0-9]+$", ""), Collectors.counting()));
  }

  private void load(StateImage image, int position, Table table, String prefix) {
    TableShape saved = image.header().tables().get(position);
    long duplicates = 0;
    try (OffHeap memory = new OffHeap()) {
      RowConverter converter =
          new RowConverter(
              saved,
              table.shape(),
              image.header().savedNanos(),
              memory,
              name -> dropped(prefix + name));
      Table.Loader loader = table.replaceWith(saved);
      try {
        for (Chunk chunk : image.chunksOf(position)) {
          int added = add(chunk, converter, loader);
          if (added < 0) {
            throw new Full(saved, image.rowsOf(position), table.shape());
          }
          duplicates += chunk.rows() - added;
        }
      } finally {
        // A table that is loaded again is cleared by what this records.
        loader.finish();
      }
    }
    if (duplicates > 0) {
      warn(
          "%,d entries of %s now have the key of another, and are dropped"
              .formatted(duplicates, prefix + saved.name()));
    }
  }

  /** Returns how many were no duplicates, or -1 if one found no room. */
  private static int add(Chunk chunk, RowConverter converter, Table.Loader loader) {
    Lines lines = new Lines(ROWS_AHEAD);
    int added = 0;
    for (int i = 0; i < chunk.rows(); i++) {
      if (i % ROWS_AHEAD == 0 && converter.isSameLayout()) {
        int count = Math.min(ROWS_AHEAD, chunk.rows() - i);
        for (int ahead = 0; ahead < count; ahead++) {
          lines.set(ahead, loader.lineFor(chunk.row(i + ahead)));
        }
        lines.load(count, 0);
      }
      Table.Loader.Outcome outcome = loader.add(converter.convert(chunk.row(i)));
      if (outcome == Table.Loader.Outcome.NO_ROOM) {
        return -1;
      }
      added += outcome == Table.Loader.Outcome.ADDED ? 1 : 0;
    }
    return added;
  }

  private void dropped(String name) {
    warn(
        "the NF no longer has %s, so that part of the state %s is dropped".formatted(name, source));
  }

  private void warn(String warning) {
    if (warned.add(warning)) {
      warnings.accept(warning);
    }
  }

  public UsageException refusal(IllegalArgumentException why) {
    return new UsageException("cannot use the state " + source + ": " + why.getMessage(), why);
  }
}

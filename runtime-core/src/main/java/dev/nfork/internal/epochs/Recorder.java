package dev.nfork.internal.epochs;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.program.HeapValue;
import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.stored.Blob;
import dev.nfork.internal.stored.Header;
import dev.nfork.internal.stored.Inventory;
import dev.nfork.internal.stored.Refs;
import dev.nfork.internal.tables.Row;
import dev.nfork.internal.tables.Table;
import dev.nfork.internal.tx.Journal;
import dev.nfork.internal.worker.Crew;
import dev.nfork.internal.worker.Section;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A run's epochs, for the one thread that cuts and collects them. No writer ever waits for that
 * thread.
 */
public final class Recorder {
  private final Epochs epochs = new Epochs();

  // By section.
  private final List<List<Writer>> writers = new ArrayList<>();

  // By table.
  private final List<Inventory.Item> items = new ArrayList<>();
  private final List<@Nullable Parts> parts = new ArrayList<>();
  private int[] rowBytes = {};

  private final List<RefValues> refs = new ArrayList<>();

  /** For each writer of the run, as it is made. */
  public Journal newJournal() {
    return epochs.newWriter();
  }

  /** Comes once, before the first packet. */
  public void attach(Crew crew) {
    Inventory inventory = new Inventory(crew);
    OffHeap memory = crew.sections().getFirst().shared().memory();
    Logbook logbook = new Logbook(crew, inventory, memory);
    for (Section section : crew.sections()) {
      writers.add(logbook.open(section));
      watchRefs(section);
    }
    for (Inventory.Item item : inventory.items()) {
      parts.add(
          item.table() instanceof Table.Merged merged
              ? new Parts(items.size(), item.owner(), merged, crew.plan().cores(), memory)
              : null);
      items.add(item);
    }
    rowBytes = items.stream().mapToInt(item -> item.table().shape().rowBytes()).toArray();
  }

  private void watchRefs(Section section) {
    Refs all = new Refs(section.plan().program());
    for (HeapValue ref : section.shared().heapValues()) {
      if (all.isSaved(ref.name())) {
        RefValues values = new RefValues(section, all, ref);
        section.writers().forEach(core -> values.watch(core.transaction(), Logbook.writerOf(core)));
        refs.add(values);
      }
    }
  }

  /** Whether every writer has left the epoch that was last cut off. */
  public boolean isSettled() {
    return epochs.isSettled();
  }

  public boolean isRecording() {
    return Epochs.isRecorded(epochs.current);
  }

  /**
   * Cuts off the current epoch, and forgets the one before. They must be {@linkplain #isSettled
   * settled}.
   */
  public void cut(boolean recordsNext) {
    for (int i = 0; i < refs.size(); i++) {
      refs.get(i).clear(epochs.closedSide());
    }
    epochs.advance(recordsNext);
  }

  // All that follows is about the epoch that was last cut off, once they are settled.

  /** Whether it changed more than a log holds. */
  public boolean hasOverflowed() {
    for (List<Writer> section : writers) {
      for (Writer writer : section) {
        if (writer.log(epochs.closedSide()).hasOverflowed()) {
          return true;
        }
      }
    }
    return false;
  }

  /** Adds a cell for each slot that it changed. */
  public void collect(Blob cells) {
    for (List<Writer> section : writers) {
      for (Writer writer : section) {
        Log log = writer.log(epochs.closedSide());
        long room = cells.room(log.end() - log.start());
        var _ = cells.claim(copy(log, room) - room);
      }
    }
    for (Parts each : parts) {
      if (each != null) {
        each.addIfChanged(cells);
      }
    }
  }

  /** Returns the end of what it has written. */
  private long copy(Log log, long target) {
    long to = target;
    for (long cell = log.start(), end = log.end(); cell < end; ) {
      int table = Cell.table(cell);
      int bytes = Cell.isWhole(cell) ? Cell.HEAD_BYTES + rowBytes[table] : Cell.SHORT_BYTES;
      Parts merged = table == Cell.VOID ? null : parts.get(table);
      if (merged != null) {
        merged.put(Cell.slot(cell), Cell.row(cell));
      } else if (table != Cell.VOID) {
        boolean isWhole = Cell.isWhole(cell) && Row.deadline(Cell.row(cell)) != Row.FREE;
        Memory.copyWords(cell, to, isWhole ? bytes : Cell.SHORT_BYTES);
        Cell.setHead(to, table, isWhole, Cell.slot(cell));
        to += isWhole ? bytes : Cell.SHORT_BYTES;
      }
      cell += bytes;
    }
    return to;
  }

  /** The saved {@code SharedRef}s that it set. */
  public List<Header.Ref> changedRefs() {
    List<Header.Ref> changed = new ArrayList<>();
    refs.forEach(each -> each.addTo(changed, epochs.closedSide()));
    return changed;
  }

  /** A section's settings at its end, if it changed them. */
  public @Nullable Settings changedSettings(int section) {
    return writers.get(section).getLast().log(epochs.closedSide()).settings;
  }

  /** Call it when they are settled, and the current epoch is recorded. */
  public Snapshot snapshot(Blob cells) {
    return new Snapshot(items, parts, cells);
  }
}

package dev.nfork.internal.epochs;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.sets.SetRows;
import dev.nfork.internal.stored.Inventory;
import dev.nfork.internal.tables.Changes;
import dev.nfork.internal.tables.Table;
import dev.nfork.internal.tables.TableShape;
import dev.nfork.internal.text.Quantities;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.worker.Crew;
import dev.nfork.internal.worker.Section;
import java.util.List;
import java.util.Objects;

/** Gives each writer of a run its two logs, and has it note its changes there. */
final class Logbook {
  /** One epoch's changes on one core. Pages that are never used cost nothing. */
  private static final long USUAL_LOG_BYTES = 64 << 20;

  private static final int LEAST_ROWS = 16;

  private final Inventory inventory;
  private final long logBytes;
  private final long arena;
  private long next;

  Logbook(Crew crew, Inventory inventory, OffHeap memory) {
    this.inventory = inventory;
    long all = 0;
    long largest = 0;
    for (Inventory.Item item : inventory.items()) {
      long cellBytes = (long) Cell.HEAD_BYTES + item.table().shape().rowBytes();
      all += slotsOf(item) * (cellBytes + Cell.SHORT_BYTES);
      largest = Math.max(largest, cellBytes);
    }
    int logs = 2 * crew.sections().size() * (crew.plan().cores() + 1);
    long wanted =
        Memory.LINE_BYTES + Math.min(all, Math.max(USUAL_LOG_BYTES, LEAST_ROWS * largest));
    logBytes =
        Math.min(Memory.wholeLines(wanted), Marks.MAX_ARENA_BYTES / logs & -Memory.LINE_BYTES);
    if (logBytes < Memory.LINE_BYTES + largest) {
      throw new UsageException(
          "an entry of %s is too large for --replicate on so many cores"
              .formatted(Quantities.bytes(largest)));
    }
    arena = memory.reserve(logs * logBytes);
    next = arena;
  }

  private static int slotsOf(Inventory.Item item) {
    return item.table() instanceof Table.Merged
        ? item.owner().plan().cores()
        : item.table().shape().capacity();
  }

  static Writer writerOf(Core core) {
    return (Writer) Objects.requireNonNull(core.transaction().journal);
  }

  /** Returns the section's writers. */
  List<Writer> open(Section section) {
    List<Writer> writers = section.writers().stream().map(Logbook::writerOf).toList();
    for (Writer writer : writers) {
      for (int side = 0; side < 2; side++, next += logBytes) {
        writer.setLog(side, new Log(next, logBytes));
      }
    }
    for (int position = 0; position < inventory.items().size(); position++) {
      if (inventory.items().get(position).owner().equals(section)) {
        mark(position);
      }
    }
    return writers;
  }

  private void mark(int position) {
    Inventory.Item item = inventory.items().get(position);
    TableShape shape = item.table().shape();
    long marks =
        item.owner().shared().memoryFor(shape.name()).allocate((long) slotsOf(item) * Long.BYTES);
    List<Core> writers = item.owner().writers();
    for (int i = 0; i < writers.size(); i++) {
      Changes changes =
          new Marks(writerOf(writers.get(i)), arena, marks, position, shape.rowBytes());
      if (!(item.table() instanceof SetRows sets)) {
        writers.get(i).tables().stream()
            .filter(table -> table.shape().name().equals(shape.name()))
            .forEach(table -> table.reportTo(changes));
      } else if (i < item.owner().plan().cores()) {
        sets.reportTo(i, changes);
      }
    }
  }
}

package dev.nfork.internal.control;

import dev.nfork.internal.control.Talk.Reply;
import dev.nfork.internal.control.Talk.Request;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.show.Selection;
import dev.nfork.internal.stored.Blob;
import dev.nfork.internal.stored.Inventory;
import dev.nfork.internal.stored.Refs;
import dev.nfork.internal.stored.StateWriter;
import dev.nfork.internal.tables.TableShape;
import dev.nfork.internal.text.Quantities;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.worker.Crew;
import dev.nfork.internal.worker.Leftovers;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Semaphore;

/** {@code show}, {@code delete} and {@code save}. */
final class TableCommands {
  private final Crew crew;

  /** Each copy of the state takes as much memory again. */
  private final Semaphore copies = new Semaphore(1);

  TableCommands(Crew crew) {
    this.crew = crew;
  }

  /**
   * Sends the header, and then raw rows. The client filters and formats them, so this process makes
   * no garbage whose collection would stop the workers.
   */
  Reply show(Request request, Link link) {
    Inventory tables = new Inventory(crew);
    Selection selection = new Selection(tables.shapes(), request.name(), request.conditions());
    boolean wantsRefs =
        selection.tables().stream().anyMatch(position -> position >= tables.items().size());
    link.sendData(
        ByteBuffer.wrap(
            tables.header(wantsRefs ? Refs::shown : (_, _) -> List.of(), Leftovers.NONE).toJson()));
    // A pager may be reading.
    link.setPatience(Duration.ZERO);
    for (int position : selection.tables()) {
      if (position < tables.items().size()) {
        tables.copy(position, link::sendData);
      }
    }
    return Reply.of("");
  }

  Reply delete(Request request) {
    String name = request.name();
    if (name == null || request.conditions().isEmpty()) {
      throw new UsageException(
          "delete needs a table and a --where; for every entry, give a prefix such as 0.0.0.0/0");
    }
    Inventory tables = new Inventory(crew);
    List<TableShape> shapes = tables.shapes();
    if (crew.sections().stream().anyMatch(section -> section.place().stage().equals(name))) {
      throw new UsageException(name + " is a stage; name one of its tables, as " + name + ".TABLE");
    }
    Selection selection = new Selection(shapes, name, request.conditions());
    int position = selection.tables().getFirst();
    TableShape shape = shapes.get(position);
    if (!shape.kind().expires()) {
      throw new UsageException(
          "%s is a %s, which has no entries that expire".formatted(name, shape.kind().label()));
    }
    try (OffHeap memory = new OffHeap()) {
      Inventory.Item item = tables.items().get(position);
      long deleted =
          item.table()
              .expire(item.owner(), selection.testOf(position), memory.reserve(shape.rowBytes()));
      return Reply.of(String.format(Locale.ROOT, "Deleted: %,d%n", deleted), "deleted", deleted);
    }
  }

  /** Packets wait for a copy in memory, and never for the client. */
  Reply save(Link link) {
    Refs.requireSavable(crew.plan().program());
    if (!copies.tryAcquire()) {
      throw new UsageException("the state is already being saved; try again when that is done");
    }
    try (Blob copy = new Blob()) {
      StateWriter.rehearse(crew, copy::append);
      copy.clear();
      long start = System.nanoTime();
      crew.whilePaused(() -> StateWriter.write(crew, copy::append));
      double millis = Math.rint((double) (System.nanoTime() - start) / 1e5) / 10;
      copy.writeTo(link::sendData);
      return Reply.of(
          "Saved %s; packets waited for %s ms.%n".formatted(Quantities.bytes(copy.size()), millis),
          "bytes",
          copy.size(),
          "pauseMillis",
          millis);
    } finally {
      copies.release();
    }
  }
}

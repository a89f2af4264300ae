package dev.nfork.internal.epochs;

import dev.nfork.internal.stored.Blob;
import dev.nfork.internal.stored.Inventory;
import dev.nfork.internal.tables.Table;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All of a run's rows as cells, a few at a time, while traffic runs. They are no consistent state.
 * They become one under the changes of each epoch, from the one in which this was made to the one
 * in which it ended.
 */
public final class Snapshot implements AutoCloseable {
  private final List<Inventory.Item> items;
  private final List<@Nullable Parts> parts;
  private final Blob cells;
  private final Table.Sink sink = new Cells();
  private Table.@Nullable Cursor cursor;
  private int position = -1;
  private int rowBytes;

  Snapshot(List<Inventory.Item> items, List<@Nullable Parts> parts, Blob cells) {
    this.items = items;
    this.parts = parts;
    this.cells = cells;
  }

  /** Adds a few cells, or none. Returns false once there are no more. */
  public boolean copySome() {
    while (cursor == null || !cursor.copySome(sink)) {
      close();
      if (position + 1 == items.size()) {
        return false;
      }
      Inventory.Item item = items.get(++position);
      rowBytes = item.table().shape().rowBytes();
      cursor = item.table().cursor(item.owner());
    }
    return true;
  }

  private final class Cells implements Table.Sink {
    @Override
    public long next() {
      return Cell.row(cells.room((long) Cell.HEAD_BYTES + rowBytes));
    }

    @Override
    public void add(int slot) {
      Parts merged = parts.get(position);
      if (merged != null) {
        merged.put(slot, next());
      } else {
        Cell.setHead(
            cells.claim((long) Cell.HEAD_BYTES + rowBytes), position, /* isWhole= */ true, slot);
      }
    }
  }

  @Override
  public void close() {
    if (cursor != null) {
      cursor.close();
      cursor = null;
    }
  }
}

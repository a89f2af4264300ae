package dev.nfork.internal.structures;

import dev.nfork.internal.layout.Layout;
import dev.nfork.internal.layout.StateType;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.Hintable;
import dev.nfork.internal.program.SharedState;
import dev.nfork.internal.program.StructureDeclaration;
import dev.nfork.internal.tables.RecordTable;
import dev.nfork.internal.tables.TableShape;
import dev.nfork.internal.tx.QuickReads;
import dev.nfork.internal.tx.RecordArray;
import dev.nfork.internal.tx.RecordSet;
import dev.nfork.state.SharedVector;
import java.util.List;
import java.util.Objects;

/** A {@link SharedVector}: one record per element. */
public final class VectorHandle<V> extends QuickReads<V>
    implements SharedVector<V>, Hintable.ByIndex {
  private final int size;

  public static StructureDeclaration declare(String name, int capacity) {
    return new StructureDeclaration(
        name, "SharedVector", List.of(Parameters.capacity(name, capacity, "elements")));
  }

  public VectorHandle(Core core, String name, Layout<V> layout) {
    SharedState shared = core.shared();
    StateType<V> type = core.stateType(layout);
    int count = core.settings().getInt(name + Parameters.CAPACITY);
    RecordArray array =
        shared.part(
            name,
            RecordArray.class,
            () -> RecordArray.ofValues(shared.memoryFor(name, type.sizeSettings()), count, type));
    super(new RecordSet<>(core.transaction(), array, type, new Causes(name, core).ofVector()));
    size = count;
    core.addTable(
        new RecordTable(
            TableShape.indexed(name, TableShape.Kind.VECTOR, count, type.bytes(), type.columns()),
            records,
            type::isNew));
  }

  @Override
  public V get(int index) {
    return value(Objects.checkIndex(index, size));
  }

  @Override
  public int size() {
    return size;
  }
}

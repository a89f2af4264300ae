package dev.nfork.internal.structures;

import dev.nfork.internal.layout.Layout;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.HeapValue;
import dev.nfork.internal.program.StructureDeclaration;
import dev.nfork.internal.tx.Attempt;
import dev.nfork.internal.tx.Held;
import dev.nfork.internal.tx.QuickReads;
import dev.nfork.internal.tx.RecordArray;
import dev.nfork.internal.tx.RecordSet;
import dev.nfork.state.SharedRef;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A {@link SharedRef}: one record, whose version word guards a reference on the heap. */
public final class RefHandle<T> extends QuickReads<RefHandle.Copy> implements SharedRef<T> {
  public static StructureDeclaration declare(String name) {
    return new StructureDeclaration(name, "SharedRef", List.of());
  }

  public RefHandle(Core core, String name) {
    Cell cell = core.shared().part(name, Cell.class, () -> new Cell(name, core));
    super(
        new RecordSet<>(
            core.transaction(), cell.array, core.stateType(cell), new Causes(name, core).ofRef()));
  }

  @Override
  @SuppressWarnings("unchecked") // Only set() stores here.
  public @Nullable T get() {
    return (T) value(0).value;
  }

  @Override
  public void set(T value) {
    Objects.requireNonNull(value);
    try {
      Held<Copy> record = records.open(0);
      record.value().value = value;
      record.noteWriter();
    } catch (Throwable thrown) {
      transaction.marks |= Attempt.DOOMED;
      transaction.doom(thrown);
      throw thrown;
    }
  }

  static final class Copy {
    @Nullable Object value;
  }

  /** A layout that keeps its one field on the heap, where the garbage collector can see it. */
  @SuppressWarnings("ReferenceEquality") // A user's equals() must not run inside commit.
  private static final class Cell extends Layout<Copy> implements HeapValue {
    private final String name;
    private final HeapValue.@Nullable Listener listener;
    final RecordArray array;

    /** Written by the core that holds the record's lock. */
    private volatile @Nullable Object value;

    Cell(String name, Core core) {
      super(0);
      this.name = name;
      listener = core.heapValueListener();
      array = RecordArray.allocate(core.shared().memory(), 1, 0, 0);
    }

    @Override
    public String name() {
      return name;
    }

    @Override
    public @Nullable Object committed() {
      return value;
    }

    @Override
    public RecordArray array() {
      return array;
    }

    @Override
    public void restore(@Nullable Object restored) {
      value = restored;
    }

    @Override
    public Copy create() {
      return new Copy();
    }

    @Override
    public void load(Copy copy, long address) {
      Object current = value;
      // Storing a reference costs a write barrier, and the value seldom changes.
      if (copy.value != current) {
        copy.value = current;
      }
    }

    @Override
    public void store(Copy copy, long address) {
      value = copy.value;
      if (listener != null) {
        listener.committing(this, Objects.requireNonNull(copy.value));
      }
    }

    @Override
    public boolean differs(Copy copy, long address) {
      return copy.value != value;
    }
  }
}

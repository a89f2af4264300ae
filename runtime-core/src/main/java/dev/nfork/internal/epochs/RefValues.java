package dev.nfork.internal.epochs;

import dev.nfork.internal.program.HeapValue;
import dev.nfork.internal.stored.Header;
import dev.nfork.internal.stored.Refs;
import dev.nfork.internal.tx.Transaction;
import dev.nfork.internal.worker.Section;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The value that a saved {@code SharedRef} was last given in each open epoch. Its record's lock
 * guards them.
 */
final class RefValues {
  private final Section section;
  private final Refs refs;
  private final HeapValue ref;
  private final @Nullable Object[] values = new Object[2];

  RefValues(Section section, Refs refs, HeapValue ref) {
    this.section = section;
    this.refs = refs;
    this.ref = ref;
  }

  void watch(Transaction transaction, Writer writer) {
    transaction.recordSets().stream()
        .filter(records -> records.array.equals(ref.array()))
        .forEach(
            records ->
                records.watchWith(
                    (_, _, _) -> {
                      if (writer.open != null) {
                        values[Epochs.sideOf(writer.epoch)] = ref.committed();
                      }
                    }));
  }

  /** Adds a closed epoch's value, if it has one. */
  void addTo(List<Header.Ref> changed, int side) {
    if (values[side] != null) {
      refs.encode(ref.name(), values[side], section.shared().secrets())
          .ifPresent(value -> changed.add(value.named(section.place().prefix() + value.name())));
    }
  }

  void clear(int side) {
    values[side] = null;
  }
}

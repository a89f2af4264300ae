package dev.nfork.internal.program;

import dev.nfork.internal.tx.RecordArray;
import org.jspecify.annotations.Nullable;

/** The one kind of shared state that is not in a record: the value of a {@code SharedRef}. */
public interface HeapValue {
  /** Is told of each value as it commits, before any other handler can read it. */
  interface Listener {
    void committing(HeapValue place, Object value);
  }

  /** The name of the accessor. */
  String name();

  @Nullable Object committed();

  /** The one record whose lock guards it. */
  RecordArray array();

  /** Replaces the committed value, while no transaction is running. */
  void restore(@Nullable Object value);
}

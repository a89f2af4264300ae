package dev.nfork.internal.tx;

/** Looks over an observed attempt's records, for the profiler. */
final class Inquest {
  private Inquest() {}

  /** Blames the first record read of those on which the attempt failed. */
  static void blame(RecordSet<?>[] sets, Blamer blamer) {
    Held<?> first = null;
    RecordSet<?> ofFirst = null;
    for (RecordSet<?> set : sets) {
      for (int i = 0; i < set.heldCount(); i++) {
        Held<?> record = set.heldAt(i);
        if ((first == null || record.touch.order - first.touch.order < 0)
            && (record.touch.failed || (sets.length > 1 && !record.isCurrent()))) {
          first = record;
          ofFirst = set;
        }
      }
    }
    if (first != null && ofFirst != null) {
      blamer.aborted(ofFirst, first);
    }
  }

  /** Marks what would have committed, had the batch ended here. */
  static void markOutlived(RecordSet<?>[] sets) {
    for (RecordSet<?> set : sets) {
      for (int i = 0; i < set.heldCount(); i++) {
        Touch touch = set.heldAt(i).touch;
        touch.outlived = touch.outlived || set.heldAt(i).isCurrent();
      }
    }
  }
}

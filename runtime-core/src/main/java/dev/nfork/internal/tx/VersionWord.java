package dev.nfork.internal.tx;

/**
 * The first word of every record: which commit last wrote it, and its lock.
 *
 * <pre>
 * | commit number on that core: 54 bits | core: 8 bits | pinned | locked |
 * </pre>
 */
final class VersionWord {
  /** A commit is writing the record, or about to. */
  static final long LOCKED = 1;

  /** The transaction that has the turn has read the record. Others may read it, but not lock it. */
  static final long PINNED = 2;

  static final int MAX_CORES = 256;
  static final long NEXT_COMMIT = MAX_CORES << 2;

  private VersionWord() {}

  /** The version before a core's first commit. Records start as that of core 0. */
  static long initial(int core) {
    return (long) core << 2;
  }
}

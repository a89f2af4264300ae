package dev.nfork.internal.epochs;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * The epoch that writers are to be in. Only the thread that collects them moves it on, and only
 * once every writer has entered the last one. So two are open at most, and each writer needs two
 * logs.
 *
 * <p>A commit reads the epoch after it has taken its locks, and before it checks its reads.
 * Whatever comes after it in the serial order is then in the same epoch or a later one. A
 * transaction that writes nothing shared enters the epoch when it meets a version that its core has
 * not seen, and a burst when it starts.
 */
final class Epochs {
  private static final long RECORDED = 1;
  private static final long ONE = 2;

  /** Its number, and whether it is recorded. */
  volatile long current = ONE;

  private final List<Writer> writers = new CopyOnWriteArrayList<>();

  static long numberOf(long epoch) {
    return epoch / ONE;
  }

  /** Which of a writer's two logs it has. */
  static int sideOf(long epoch) {
    return (int) numberOf(epoch) & 1;
  }

  static boolean isRecorded(long epoch) {
    return (epoch & RECORDED) != 0;
  }

  Writer newWriter() {
    Writer writer = new Writer(this);
    writers.add(writer);
    return writer;
  }

  /** Whether nothing more can be added to the epoch before the current one. */
  boolean isSettled() {
    for (int i = 0; i < writers.size(); i++) {
      if (writers.get(i).entered < current) {
        return false;
      }
    }
    return true;
  }

  /** The side of that epoch. */
  int closedSide() {
    return sideOf(current) ^ 1;
  }

  /** Call it when they are settled. The new epoch takes the closed one's logs. */
  void advance(boolean records) {
    for (int i = 0; i < writers.size(); i++) {
      writers.get(i).log(closedSide()).clear();
    }
    current = (numberOf(current) + 1) * ONE | (records ? RECORDED : 0);
  }
}

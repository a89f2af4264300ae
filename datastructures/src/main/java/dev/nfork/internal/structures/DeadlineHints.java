package dev.nfork.internal.structures;

import dev.nfork.internal.layout.Layout;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.SharedState;
import dev.nfork.internal.tx.Held;
import dev.nfork.internal.tx.RecordArray;
import dev.nfork.internal.tx.RecordSet;
import java.util.stream.IntStream;

/**
 * Finds what expires first. For each core, a tree holds a hint per position that is never later
 * than its real deadline, and each inner word is the earliest of the node below it. A refresh only
 * moves a deadline later, so it leaves the tree alone; the hint is corrected when it falls due.
 *
 * <p>Nodes are transactional records, so "full, and nothing is overdue" is as serializable as any
 * other read. Words hold {@code NEVER - hint}, which makes zeroed memory an empty tree.
 */
final class DeadlineHints {
  static final long NEVER = Long.MAX_VALUE;

  /** With its version word, a node fills one cache line. */
  private static final int FAN_OUT = 7;

  /** Where each level starts among a core's nodes, leaves first; the last is the root. */
  private final int[] levelStarts;

  private final int nodesPerCore;
  private final RecordSet<Object> nodes;

  DeadlineHints(Core core, String name, int positions) {
    IntStream.Builder starts = IntStream.builder();
    int total = 0;
    int width = positions;
    do {
      width = Math.ceilDiv(width, FAN_OUT);
      starts.add(total);
      total += width;
    } while (width > 1);
    levelStarts = starts.build().toArray();
    nodesPerCore = total;
    SharedState shared = core.shared();
    int count = total * shared.cores();
    RecordArray array =
        shared.part(
            name + " deadlines",
            RecordArray.class,
            () -> RecordArray.allocate(shared.memoryFor(name), count, FAN_OUT, 0));
    nodes =
        new RecordSet<>(
            core.transaction(),
            array,
            core.stateType(Layout.NONE),
            new Causes(name, core).ofPools("deadline node", index -> index / nodesPerCore));
  }

  /** Makes a position's hint no later than a deadline. */
  void bringForward(int core, int position, long deadline) {
    int at = position;
    for (int level = 0; level < levelStarts.length; level++, at /= FAN_OUT) {
      Held<Object> node = node(core, level, at / FAN_OUT);
      if (node.word(at % FAN_OUT) >= NEVER - deadline) {
        return;
      }
      node.setWord(at % FAN_OUT, NEVER - deadline);
    }
  }

  /** As {@link #bringForward}, before any worker runs. */
  void restore(int core, int position, long deadline) {
    int at = position;
    for (int level = 0; level < levelStarts.length; level++, at /= FAN_OUT) {
      int node = core * nodesPerCore + levelStarts[level] + at / FAN_OUT;
      if (nodes.peekWord(node, at % FAN_OUT) >= NEVER - deadline) {
        return;
      }
      nodes.array.initialiseWord(node, at % FAN_OUT, NEVER - deadline);
    }
  }

  /** Likewise. */
  void clear() {
    nodes.array.clear(0, nodes.array.count());
  }

  /** Replaces a position's hint. */
  void set(int core, int position, long deadline) {
    long urgency = NEVER - deadline;
    int at = position;
    for (int level = 0; level < levelStarts.length; level++, at /= FAN_OUT) {
      Held<Object> node = node(core, level, at / FAN_OUT);
      if (node.word(at % FAN_OUT) == urgency) {
        return;
      }
      node.setWord(at % FAN_OUT, urgency);
      urgency = node.word(node.greatestWord(FAN_OUT));
    }
  }

  /** The position with a core's earliest hint, or -1 if that is after {@code nowNanos}. */
  int firstDue(int core, long nowNanos) {
    int at = 0;
    for (int level = levelStarts.length - 1; level >= 0; level--) {
      Held<Object> node = node(core, level, at);
      int child = node.greatestWord(FAN_OUT);
      if (NEVER - node.word(child) > nowNanos) {
        return -1;
      }
      at = at * FAN_OUT + child;
    }
    return at;
  }

  /** Fills an array with positions whose hints are due, and returns how many there are. */
  int findDue(int core, long nowNanos, int[] positions) {
    return search(core, levelStarts.length - 1, 0, NEVER - nowNanos, positions, 0);
  }

  private int search(int core, int level, int at, long urgency, int[] positions, int found) {
    int count = found;
    int due = node(core, level, at).wordsFrom(urgency, FAN_OUT);
    for (; due != 0 && count < positions.length; due &= due - 1) {
      int child = at * FAN_OUT + Integer.numberOfTrailingZeros(due);
      if (level == 0) {
        positions[count++] = child;
      } else {
        count = search(core, level - 1, child, urgency, positions, count);
      }
    }
    return count;
  }

  /** A core's earliest hint, read outside any transaction. */
  long peekEarliest(int core) {
    int root = (core + 1) * nodesPerCore - 1;
    long urgency = 0;
    for (int child = 0; child < FAN_OUT; child++) {
      urgency = Math.max(urgency, nodes.peekWord(root, child));
    }
    return NEVER - urgency;
  }

  private Held<Object> node(int core, int level, int index) {
    return nodes.open(core * nodesPerCore + levelStarts[level] + index);
  }
}

package dev.nfork.internal.profile;

import dev.nfork.internal.observe.Sites;
import dev.nfork.internal.tx.Clash;
import dev.nfork.internal.tx.Diagnosis;
import dev.nfork.internal.tx.Witness;
import dev.nfork.spi.Cause;
import dev.nfork.spi.Recipe;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import org.agrona.collections.Long2ObjectHashMap;

/**
 * One core's aborts, grouped by the operations that met. After the first of a kind it allocates
 * nothing.
 */
final class AbortLog implements Witness.Listener {
  /** The aborts with one structure, pair of sites and set of circumstances. */
  static final class Group {
    final String state;
    final Cause cause;
    final Sites.Line aborted;
    final Sites.Line winner;
    final Sites.Line assignment;
    final HotKeys keys = new HotKeys();
    long aborts;

    Group(String state, Cause cause, Witness.Blame blame) {
      this.state = state;
      this.cause = cause;
      aborted = Sites.get(blame.abortedSite);
      winner = Sites.get(blame.winnerSite);
      assignment = Sites.get(blame.assignmentSite);
    }
  }

  private static final Cause BATCHING =
      new Cause(
          "batching",
          "The packet would have committed by itself, but had to wait for the rest of its batch.",
          List.of(
              new Recipe(
                  "",
                  "Run with a smaller --batch, or with --batch 1",
                  "each packet pays for its own commit")));

  private final int core;
  private final String prefix;
  private final IdentityHashMap<Diagnosis, Long2ObjectHashMap<Group>> groups =
      new IdentityHashMap<>();

  /** The same groups, in the order of their first aborts, so that a simulated profile repeats. */
  final List<Group> all = new ArrayList<>();

  /** {@code prefix} comes before the names of the NF's state and settings. */
  AbortLog(int core, String prefix) {
    this.prefix = prefix;
    this.core = core;
  }

  @Override
  public void aborted(Diagnosis diagnosis, int index, Witness.Blame blame) {
    int owner = diagnosis.ownerOf().applyAsInt(index);
    long key =
        (long) blame.abortedSite << 44
            | (long) blame.winnerSite << 24
            | (long) blame.assignmentSite << 4
            | (owner == core ? 8 : 0)
            | (blame.sameOperand ? 4 : 0)
            | (blame.valueChanged ? 2 : 0)
            | (blame.onlyBatching ? 1 : 0);
    Long2ObjectHashMap<Group> ofRecords =
        groups.computeIfAbsent(diagnosis, _ -> new Long2ObjectHashMap<>());
    Group group = ofRecords.get(key);
    if (group == null) {
      Clash clash =
          new Clash(
              Sites.get(blame.abortedSite).operation(),
              Sites.get(blame.winnerSite).operation(),
              owner == core,
              blame.sameOperand,
              blame.valueChanged);
      group =
          new Group(
              prefix + diagnosis.state(),
              blame.onlyBatching ? BATCHING : qualified(diagnosis.causeOf().apply(clash)),
              blame);
      ofRecords.put(key, group);
      all.add(group);
    }
    group.aborts++;
    group.keys.add(index, diagnosis.keyOf());
  }

  private Cause qualified(Cause cause) {
    return new Cause(
        cause.name(),
        cause.explanation(),
        cause.recipes().stream()
            .map(
                each ->
                    each.setting().isEmpty()
                        ? each
                        : new Recipe(prefix + each.setting(), each.change(), each.cost()))
            .toList());
  }
}

package dev.nfork.internal.profile;

import dev.nfork.internal.observe.Sites;
import dev.nfork.internal.tx.Blamer;
import dev.nfork.internal.tx.Clash;
import dev.nfork.internal.tx.RecordSet;
import dev.nfork.spi.Cause;
import dev.nfork.spi.Recipe;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** All the times that one operation on one core met one kind of write from the others. */
final class Meetings {
  /** It is tried like a setting, though {@code --set} does not take it. */
  static final Recipe NO_BATCHES =
      new Recipe(
          "", "Run with --batch 1, or a smaller batch", "each packet pays for its own commit");

  private static final Cause BATCHING =
      new Cause(
          "batching",
          "The packet would have committed by itself, but had to wait for the rest of its batch.",
          List.of(NO_BATCHES));

  final RecordSet<?> records;
  final Cause cause;
  final Sites.Line loser;
  final Sites.Line winner;
  final List<Sites.Line> assignments;
  final HotKeys keys = new HotKeys();
  final KeyOrigin origin = new KeyOrigin();
  long aborts;
  long moves;

  /** From each abort until its packet or task was done. */
  long retryNanos;

  /** Of the record being counted. */
  private int index;

  private final Supplier<String> name = this::nameRecord;

  Meetings(Blamer.Blame blame, boolean loserOwns) {
    records = blame.records;
    loser = Sites.get(blame.site);
    winner = Sites.get(blame.winner.site());
    assignments = blame.winner.assignments().stream().map(Sites::get).toList();
    Clash clash =
        new Clash(
            loser.operation(),
            winner.operation(),
            loserOwns,
            blame.sameOperand,
            blame.winner.valueChanged());
    cause = blame.onlyBatching ? BATCHING : records.diagnosis().causeOf().apply(clash);
  }

  /** Differs between any two blames that are not counted together. */
  static long kindOf(Blamer.Blame blame, boolean loserOwns) {
    long circumstances =
        (loserOwns ? 4 : 0) | (blame.sameOperand ? 2 : 0) | (blame.onlyBatching ? 1 : 0);
    return blame.winner.id() * 0x9E3779B97F4A7C15L
        + ((long) blame.records.id << 40 | (long) blame.site << 3 | circumstances);
  }

  void countKey(int record, boolean isAbort) {
    index = record;
    keys.add((long) records.id << Integer.SIZE | record, isAbort, name);
  }

  private String nameRecord() {
    return records.diagnosis().keyOf().apply(index);
  }

  /** The user's lines that took part. */
  Stream<Sites.Line> lines() {
    return Stream.concat(Stream.of(loser, winner), assignments.stream())
        .filter(line -> !line.path().isEmpty());
  }
}

package dev.nfork.internal.profile;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.observe.Sites;
import dev.nfork.internal.program.Member;
import dev.nfork.internal.report.Profile;
import dev.nfork.internal.sim.Costs;
import dev.nfork.internal.tx.Evidence;
import dev.nfork.internal.tx.RecordSet;
import dev.nfork.spi.Cause;
import dev.nfork.spi.Recipe;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Adds up all cores' ledgers for one NF, into findings. */
final class Conflicts {
  private static final int MAX_ROWS = 8;

  /** Of a larger record, a handler is taken to change the first line and one more. */
  private static final int MAX_LINES = 2;

  /** Where first reads are far more than the moves that were seen, they are a warm-up's. */
  private static final int MOST_INFERRED = 4;

  /** An assignment or a cause behind less of a conflict's cost is no part of its cure. */
  private static final double NOTABLE = 0.05;

  /** Of all NFs of the run. */
  record Totals(long aborts, long busyNanos) {}

  private final Member member;
  private final List<Ledger> ledgers;
  private final SourceFiles sources;
  private final HandlerCode code;
  private final Map<Integer, Double> nanosPerMove = new TreeMap<>();

  Conflicts(Member member, List<Ledger> ledgers, SourceFiles sources) {
    this.member = member;
    this.ledgers = ledgers;
    this.sources = sources;
    code = new HandlerCode(member.nf().type());
  }

  Stream<Meetings> meetings() {
    return ledgers.stream().flatMap(ledger -> ledger.meetings.stream());
  }

  String stateOf(Meetings met) {
    return member.place().prefix() + met.records.diagnosis().state();
  }

  /** Causes that have the same lines are one conflict, which is named after the costliest. */
  Stream<Finding> findings(Totals totals) {
    Map<List<Object>, List<List<Meetings>>> byLines = new LinkedHashMap<>();
    meetings()
        .sorted(Comparator.comparingDouble(this::nanosOf).reversed())
        .collect(
            Collectors.groupingBy(
                met -> stateOf(met) + " " + met.cause.name(), TreeMap::new, Collectors.toList()))
        .values()
        .stream()
        .sorted(Comparator.comparingDouble(this::nanosOfAll).reversed())
        .forEach(
            cause -> byLines.computeIfAbsent(linesOf(cause), _ -> new ArrayList<>()).add(cause));
    return byLines.values().stream().map(causes -> finding(causes, totals));
  }

  private List<Object> linesOf(List<Meetings> cause) {
    Set<String> places =
        cause.stream().flatMap(Meetings::lines).map(Sites.Line::place).collect(Collectors.toSet());
    return List.of(stateOf(cause.getFirst()), places);
  }

  private double nanosOfAll(List<Meetings> some) {
    return some.stream().mapToDouble(this::nanosOf).sum();
  }

  /** It is never 0, so that whatever was seen has a rank. */
  private double nanosOf(Meetings met) {
    return (double) Math.max(met.aborts, met.retryNanos)
        + (double) met.moves
            * nanosPerMove.computeIfAbsent(met.records.id, _ -> nanosPerMove(met.records));
  }

  /**
   * The reader fetches the record's lines, and the next writer must take them from the readers. In
   * a short run many reads are a core's first of a record; as far as there were writes to account
   * for them, they are moves as well.
   */
  private double nanosPerMove(RecordSet<?> records) {
    double writes = ledgers.stream().mapToDouble(each -> (double) each.writesTo(records)).sum();
    double first = ledgers.stream().mapToDouble(each -> (double) each.firstReadsOf(records)).sum();
    double seen =
        meetings().filter(met -> met.records.id == records.id).mapToDouble(met -> met.moves).sum();
    double moves = Math.clamp(writes, seen, Math.min(seen + first, MOST_INFERRED * seen));
    int lines = Math.min(MAX_LINES, Math.ceilDiv(records.array.stride(), Memory.LINE_BYTES));
    return Costs.TRANSFER * lines * (moves + Math.min(moves, writes)) / Math.max(1, seen);
  }

  private Finding finding(List<List<Meetings>> causes, Totals totals) {
    List<Meetings> same = causes.stream().flatMap(List::stream).toList();
    long aborts = same.stream().mapToLong(met -> met.aborts).sum();
    double nanos = nanosOfAll(same);
    List<Meetings> ofMain = onMainRecords(causes.getFirst());
    Meetings main = ofMain.getFirst();
    List<Sites.Line> assignments = assignmentsOf(ofMain);
    List<HotKeys> keys = ofMain.stream().map(met -> met.keys).toList();
    Class<?> valueClass = main.records.valueClass();
    same.stream().flatMap(Meetings::lines).forEach(line -> sources.linesOf(line.path()));
    Profile.Conflict conflict =
        new Profile.Conflict(
            stateOf(main),
            main.cause.name(),
            main.cause.explanation(),
            nanos / (double) Math.max(1, totals.busyNanos()),
            (double) aborts / (double) Math.max(1, totals.aborts()),
            aborts,
            same.stream().mapToLong(met -> met.moves).sum(),
            ranked(same, met -> met.lines().map(Sites.Line::place)).limit(MAX_ROWS).toList(),
            ranked(same, met -> Stream.of(pairOf(met, 0)))
                .limit(MAX_ROWS)
                .map(pair -> withAborts(pair, same))
                .toList(),
            assignments.stream()
                .map(
                    line ->
                        new Profile.Assignment(
                            valueClass.getSimpleName() + "." + line.operation(),
                            line.place(),
                            sources.statementAt(line)))
                .toList(),
            HotKeys.distinctIn(keys),
            HotKeys.hottestOf(keys),
            List.of(),
            List.of(),
            "",
            List.of());
    return new Finding(
        conflict,
        causes.stream()
            .filter(cause -> nanosOfAll(cause) >= NOTABLE * nanos)
            .flatMap(cause -> recipes(onMainRecords(cause)).stream())
            .distinct()
            .toList());
  }

  /** A structure's widest records are those with the user's keys and values. */
  private static List<Meetings> onMainRecords(List<Meetings> cause) {
    int id =
        Collections.max(cause, Comparator.comparingInt(met -> met.records.array.stride()))
            .records
            .id;
    return cause.stream().filter(met -> met.records.id == id).toList();
  }

  private List<Sites.Line> assignmentsOf(List<Meetings> some) {
    double nanos = nanosOfAll(some);
    return costs(some, met -> met.assignments.stream()).entrySet().stream()
        .filter(entry -> entry.getValue() >= NOTABLE * nanos)
        .map(Map.Entry::getKey)
        .sorted(Comparator.comparing(Sites.Line::path).thenComparingInt(Sites.Line::number))
        .toList();
  }

  private Evidence evidence(List<Meetings> same) {
    Class<?> valueClass = same.getFirst().records.valueClass();
    return new Evidence(
        valueClass.getSimpleName(),
        assignmentsOf(same).stream()
            .map(
                line ->
                    new Evidence.Assignment(
                        line.operation(),
                        code.useAt(line),
                        code.whenRead(valueClass, line.operation()),
                        line.place(),
                        sources.statementAt(line)))
            .toList(),
        HotKeys.distinctIn(same.stream().map(met -> met.keys).toList()),
        KeyOrigin.fieldsIn(same.stream().map(met -> met.origin).toList()),
        Stream.concat(
                ranked(same, met -> Stream.of(met.winner)),
                ranked(same, met -> Stream.of(met.loser)))
            .distinct()
            .map(
                line ->
                    new Evidence.Call(
                        line.operation(),
                        line.place(),
                        sources.statementAt(line),
                        code.handlerOf(line)))
            .toList(),
        ledgers.stream().map(each -> each.setState).max(Comparator.naturalOrder()).orElse(""));
  }

  private List<Recipe> recipes(List<Meetings> same) {
    Meetings main = same.getFirst();
    Cause cause = main.cause;
    if (cause.recipes().contains(Meetings.NO_BATCHES)) {
      return cause.recipes();
    }
    return main.records.diagnosis().recipesOf().apply(cause, evidence(same)).stream()
        .map(
            each ->
                each.setting().isEmpty()
                    ? each
                    : new Recipe(
                        member.place().prefix() + each.setting(), each.change(), each.cost()))
        .toList();
  }

  private <T> Map<T, Double> costs(List<Meetings> same, Function<Meetings, Stream<T>> parts) {
    Map<T, Double> costs = new LinkedHashMap<>();
    for (Meetings met : same) {
      parts.apply(met).distinct().forEach(part -> costs.merge(part, nanosOf(met), Double::sum));
    }
    return costs;
  }

  /** The costliest first. */
  private <T> Stream<T> ranked(List<Meetings> same, Function<Meetings, Stream<T>> parts) {
    return costs(same, parts).entrySet().stream()
        .sorted(Map.Entry.<T, Double>comparingByValue().reversed())
        .map(Map.Entry::getKey);
  }

  private static Profile.Pair withAborts(Profile.Pair pair, List<Meetings> same) {
    List<Meetings> those = same.stream().filter(met -> pairOf(met, 0).equals(pair)).toList();
    return pairOf(those.getFirst(), those.stream().mapToLong(met -> met.aborts).sum());
  }

  private static Profile.Pair pairOf(Meetings met, long aborts) {
    return new Profile.Pair(
        met.loser.operation(),
        met.loser.place(),
        met.winner.operation(),
        met.winner.place(),
        met.assignments.isEmpty() ? "" : met.assignments.getLast().place(),
        aborts);
  }
}

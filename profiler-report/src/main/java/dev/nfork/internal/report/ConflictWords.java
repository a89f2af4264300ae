package dev.nfork.internal.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One conflict, as the text and the HTML of a profile both put it. */
final class ConflictWords {
  private static final int MAX_NAMED = 3;

  /** One thing that is known of a conflict. */
  record Fact(String label, String text) {}

  private ConflictWords() {}

  static String name(Profile.Conflict conflict) {
    return conflict.state() + ": " + conflict.cause();
  }

  /** A profile saved by 0.1.0 knows only of aborts. */
  static String cost(Profile.Conflict conflict) {
    return conflict.lost() > 0
        ? "costs about " + Words.percent(conflict.lost()) + " of the throughput"
        : Words.percent(conflict.share()) + " of aborts";
  }

  static List<Fact> facts(Profile.Conflict conflict) {
    List<Fact> facts = new ArrayList<>();
    facts.add(new Fact("Seen", seen(conflict)));
    facts.add(new Fact("Where", where(conflict)));
    conflict.assignments().forEach(each -> facts.add(new Fact("Writes", assignment(each))));
    facts.add(new Fact("Hottest", hottest(conflict)));
    facts.removeIf(fact -> fact.text().isEmpty());
    return facts;
  }

  static List<String> trials(Profile.Conflict conflict) {
    if (conflict.trials().isEmpty()) {
      return conflict.worth().isEmpty() ? List.of() : List.of(conflict.worth());
    }
    return conflict.trials().stream().map(ConflictWords::trial).toList();
  }

  private static String trial(Profile.Trial trial) {
    String outcome =
        String.format(
            Locale.ROOT,
            "%.2f times the rate, and %s of attempts abort",
            trial.gain(),
            Words.percent(trial.abortRate()));
    return "Tried "
        + trial.change()
        + ": "
        + joined(Stream.of(trial.mpps() > 0 ? outcome : "", trial.objection()), "; ")
        + ".";
  }

  private static String seen(Profile.Conflict conflict) {
    String aborts =
        Words.count(conflict.aborts()) + " aborts (" + Words.percent(conflict.share()) + " of all)";
    String moves = Words.count(conflict.lineMoves()) + " moves of a cache line between cores";
    return joined(
        Stream.of(conflict.aborts() > 0 ? aborts : "", conflict.lineMoves() > 0 ? moves : ""),
        " and ");
  }

  private static String where(Profile.Conflict conflict) {
    if (conflict.operations().isEmpty()) {
      return String.join(", ", conflict.sites());
    }
    List<String> losers =
        conflict.operations().stream()
            .map(pair -> Words.operation(pair.aborted(), pair.abortedSite()))
            .distinct()
            .limit(MAX_NAMED)
            .toList();
    List<String> winners =
        conflict.operations().stream()
            .map(pair -> winner(pair, conflict.assignments().isEmpty()))
            .distinct()
            .limit(MAX_NAMED)
            .toList();
    boolean same = losers.containsAll(winners) && winners.containsAll(losers);
    return String.join(" and ", losers)
        + (same
            ? ", on two cores at once"
            : ", after another core's " + String.join(" or ", winners));
  }

  private static String winner(Profile.Pair pair, boolean namesAssignment) {
    boolean assignsElsewhere =
        !pair.assignmentSite().isEmpty() && !pair.assignmentSite().equals(pair.winnerSite());
    return Words.operation(pair.winner(), pair.winnerSite())
        + (namesAssignment && assignsElsewhere
            ? " (assigned at " + pair.assignmentSite() + ")"
            : "");
  }

  private static String assignment(Profile.Assignment assignment) {
    return joined(
        Stream.of(assignment.field() + " at " + assignment.site(), assignment.statement()), ":  ");
  }

  private static String hottest(Profile.Conflict conflict) {
    List<Profile.Key> keys = conflict.hottestKeys();
    if (conflict.keys() > MAX_NAMED && !keys.isEmpty() && keys.getFirst().share() < 0.01) {
      return "none stands out; it is spread over about %s keys, such as %s"
          .formatted(Words.count(conflict.keys()), keys.getFirst().name());
    }
    return joined(keys.stream().limit(MAX_NAMED).map(ConflictWords::key), ", ")
        + (conflict.keys() > MAX_NAMED ? ", of about " + Words.count(conflict.keys()) : "");
  }

  private static String key(Profile.Key key) {
    return key.name()
        + " ("
        + (key.share() > 0 ? Words.percent(key.share()) : Words.count(key.aborts()))
        + ")";
  }

  private static String joined(Stream<String> parts, String between) {
    return parts.filter(part -> !part.isEmpty()).collect(Collectors.joining(between));
  }
}

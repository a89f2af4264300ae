package dev.nfork.internal.report;

import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.stream.Collectors;

/** Writes a {@link Profile} for a terminal. */
public final class ProfileText {
  private static final int MAX_ROWS = 3;

  private ProfileText() {}

  public static String of(Profile profile) {
    List<String> lines = new ArrayList<>();
    lines.add(
        profile.nf()
            + " on "
            + Words.cores(profile.cores(), profile.simulated())
            + ": "
            + Words.headline(profile));
    LongSummaryStatistics load =
        profile.packetsPerCore().stream().mapToLong(Long::longValue).summaryStatistics();
    lines.add(
        "Packets per core: " + Words.count(load.getMin()) + " to " + Words.count(load.getMax()));
    lines.addAll(profile.advice());
    if (profile.conflicts().isEmpty()) {
      lines.add("No conflicts between cores.");
    } else {
      lines.addAll(List.of("", "Aborts by line:"));
      profile
          .abortsByLine()
          .forEach(
              line ->
                  lines.add(
                      "  %7s  %s"
                          .formatted(
                              Words.percent((double) line.aborts() / (double) profile.aborts()),
                              line.name())));
    }
    for (int i = 0; i < profile.conflicts().size(); i++) {
      addConflict(i + 1, profile.conflicts().get(i), lines);
    }
    return lines.stream().map(line -> Terminal.plain(line) + "\n").collect(Collectors.joining());
  }

  private static void addConflict(int rank, Profile.Conflict conflict, List<String> lines) {
    lines.addAll(
        List.of(
            "",
            "%d. %s: %s, %s of aborts"
                .formatted(
                    rank, conflict.state(), conflict.cause(), Words.percent(conflict.share()))));
    lines.add("   " + conflict.explanation());
    conflict.operations().stream()
        .limit(MAX_ROWS)
        .forEach(
            pair ->
                lines.add(
                    "   %s lost to %s (%s times)"
                        .formatted(
                            Words.operation(pair.aborted(), pair.abortedSite()),
                            Words.winner(pair),
                            Words.count(pair.aborts()))));
    lines.add(
        "   Hottest: "
            + conflict.hottestKeys().stream()
                .limit(MAX_ROWS)
                .map(key -> key.name() + " (" + Words.count(key.aborts()) + ")")
                .collect(Collectors.joining(", ")));
    conflict.recipes().forEach(recipe -> lines.add("   Recipe: " + recipe));
    if (!conflict.worth().isEmpty()) {
      lines.add("   " + conflict.worth());
    }
  }
}

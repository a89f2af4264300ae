package dev.nfork.internal.report;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.Collectors;

/** Writes a {@link Profile} for a terminal. */
public final class ProfileText {
  private ProfileText() {}

  public static String of(Profile profile) {
    List<String> lines = new ArrayList<>();
    lines.add(
        profile.nf()
            + " on "
            + Words.cores(profile.cores(), profile.simulated())
            + ": "
            + Words.headline(profile));
    DoubleSummaryStatistics load =
        profile.load().stream().mapToDouble(Double::doubleValue).summaryStatistics();
    lines.add(
        "Traffic per core: "
            + Words.percent(load.getMin())
            + " to "
            + Words.percent(load.getMax()));
    lines.addAll(Words.notes(profile));
    if (profile.conflicts().isEmpty()) {
      lines.add("No conflicts between cores.");
    }
    for (int i = 0; i < profile.conflicts().size(); i++) {
      addConflict(i + 1, profile.conflicts().get(i), lines);
    }
    if (!profile.abortsByLine().isEmpty()) {
      lines.addAll(List.of("", "Aborts by line:"));
    }
    for (Profile.Count line : profile.abortsByLine()) {
      String share = Words.percent((double) line.aborts() / (double) profile.aborts());
      lines.add("  %7s  %s".formatted(share, line.name()));
    }
    return lines.stream().map(line -> Terminal.plain(line) + "\n").collect(Collectors.joining());
  }

  private static void addConflict(int rank, Profile.Conflict conflict, List<String> lines) {
    lines.add("");
    lines.add(rank + ". " + ConflictWords.name(conflict) + ", " + ConflictWords.cost(conflict));
    lines.add("   " + conflict.explanation());
    for (ConflictWords.Fact fact : ConflictWords.facts(conflict)) {
      lines.add("   " + fact.label() + ": " + fact.text());
    }
    for (String recipe : conflict.recipes()) {
      lines.add("   Recipe: " + recipe.lines().findFirst().orElse(""));
      recipe.lines().skip(1).forEach(code -> lines.add(("       " + code).stripTrailing()));
    }
    ConflictWords.trials(conflict).forEach(trial -> lines.add("   " + trial));
  }
}

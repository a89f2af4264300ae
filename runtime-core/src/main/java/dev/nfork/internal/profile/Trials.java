package dev.nfork.internal.profile;

import dev.nfork.internal.observe.Observed;
import dev.nfork.internal.report.Profile;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.text.UsageException;
import dev.nfork.spi.Recipe;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Runs an NF again with each recipe that needs no new code, and ranks recipes by what they gain.
 */
public final class Trials {
  /** Repeats the profiled run with a change. */
  public interface Rerun {
    Findings with(Map<String, String> settings, int batch) throws InterruptedException;
  }

  private static final int MAX_RUNS = 8;

  /** A conflict that costs less is not worth a run, unless it is the first. */
  private static final double NOTABLE = 0.01;

  /** How far two runs' rates differ by chance. */
  private static final double NOISE = Observed.SIMULATED ? 0.002 : 0.1;

  /** A recipe must take away this part of what its structure costs. */
  private static final double LEAST_CURE = 0.2;

  /** A recipe that drops this much more of the packets gains only by doing less. */
  private static final double MORE_DROPS = 0.02;

  /** A gain beyond this many times the estimated cost has another cause as well. */
  private static final double MOST_CORRECTION = 3;

  /** {@code cure} is the part of its structure's cost that it took away. */
  private record Outcome(Recipe recipe, Profile.Trial trial, double cure) {
    boolean helps() {
      return trial.objection().isEmpty();
    }

    /** The part of the possible throughput that it brought back. */
    double wonBack() {
      return Math.max(0, 1 - 1 / trial.gain());
    }
  }

  private final Findings before;
  private final Rerun rerun;
  private final Map<String, Findings> runs = new HashMap<>();

  private Trials(Findings before, Rerun rerun) {
    this.before = before;
    this.rerun = rerun;
  }

  public static Profile of(Findings findings, Rerun rerun) throws InterruptedException {
    Trials trials = new Trials(findings, rerun);
    List<Profile.Conflict> conflicts = new ArrayList<>();
    for (Finding finding : findings.all) {
      boolean isWorthIt = conflicts.isEmpty() || finding.conflict().lost() >= NOTABLE;
      conflicts.add(trials.advised(finding, isWorthIt ? trials.tryAll(finding) : List.of()));
    }
    return findings.ranked(conflicts);
  }

  private List<Outcome> tryAll(Finding finding) throws InterruptedException {
    List<Outcome> outcomes = new ArrayList<>();
    for (Recipe recipe : finding.recipes()) {
      String flags = flagsOf(recipe);
      // Where a small change of a setting is the cure, a larger one would only cost more.
      boolean isCured =
          outcomes.stream()
              .filter(each -> Findings.nameOf(each.recipe).equals(Findings.nameOf(recipe)))
              .anyMatch(each -> each.helps() && each.cure > 1 - LEAST_CURE);
      if (!flags.isEmpty() && !isCured && (runs.size() < MAX_RUNS || runs.containsKey(flags))) {
        outcomes.add(tryOne(recipe, finding.conflict()));
      }
    }
    outcomes.sort(Comparator.comparingDouble((Outcome each) -> each.trial.gain()).reversed());
    return outcomes;
  }

  /** Empty for a change of code. */
  private static String flagsOf(Recipe recipe) {
    if (recipe.equals(Meetings.NO_BATCHES)) {
      return "--batch 1";
    }
    return recipe.setting().isEmpty() ? "" : "--set " + recipe.setting();
  }

  private Outcome tryOne(Recipe recipe, Profile.Conflict conflict) throws InterruptedException {
    String flags = flagsOf(recipe);
    Findings after;
    try {
      after = runs.containsKey(flags) ? runs.get(flags) : run(recipe);
    } catch (UsageException e) {
      return new Outcome(
          recipe, new Profile.Trial(flags, 0, 0, 0, "it is refused: " + e.getMessage()), 0);
    }
    runs.put(flags, after);
    double gain = before.measured.mpps() > 0 ? after.measured.mpps() / before.measured.mpps() : 1;
    // One cause can turn into another, so it is the whole structure that must cost less.
    double left = lostTo(conflict.state(), after) / Math.max(1, gain);
    double cure = (lostTo(conflict.state(), before) - left) / conflict.lost();
    String objection = "";
    if (dropped(after.summary()) > dropped(before.summary()) + MORE_DROPS) {
      objection = "the NF then drops more packets";
    } else if (cure < LEAST_CURE || gain < 1 + LEAST_CURE * conflict.lost() - NOISE) {
      objection = "that gains too little";
    }
    Profile result = after.measured;
    return new Outcome(
        recipe, new Profile.Trial(flags, gain, result.abortRate(), result.mpps(), objection), cure);
  }

  private Findings run(Recipe recipe) throws InterruptedException {
    String name = Findings.nameOf(recipe);
    return name.isEmpty()
        ? rerun.with(Map.of(), 1)
        : rerun.with(
            Map.of(
                name,
                recipe.setting().substring(Math.min(name.length() + 1, recipe.setting().length()))),
            before.plan.batch());
  }

  private static double lostTo(String state, Findings findings) {
    return findings.all.stream()
        .map(Finding::conflict)
        .filter(conflict -> conflict.state().equals(state))
        .mapToDouble(Profile.Conflict::lost)
        .sum();
  }

  private static double dropped(Summary run) {
    return (double) run.droppedTotal() / (double) Math.max(1, run.received());
  }

  /**
   * Code cannot be tried, but it does away with its conflict. So it ranks below the settings that
   * win back half the cost, and above the others.
   */
  private Profile.Conflict advised(Finding finding, List<Outcome> outcomes) {
    Profile.Conflict conflict = finding.conflict();
    List<Outcome> helping = outcomes.stream().filter(Outcome::helps).toList();
    List<String> tried =
        outcomes.stream().map(each -> flagsOf(each.recipe).replaceFirst("=.*", "")).toList();
    List<Recipe> recipes =
        Stream.of(
                helping.stream().filter(each -> isMostOf(each, conflict)).map(Outcome::recipe),
                finding.recipes().stream()
                    .filter(each -> !tried.contains(flagsOf(each).replaceFirst("=.*", ""))),
                helping.stream().filter(each -> !isMostOf(each, conflict)).map(Outcome::recipe))
            .flatMap(each -> each)
            .toList();
    double measured = helping.stream().mapToDouble(Outcome::wonBack).max().orElse(0);
    return before.advised(
        conflict.withAdvice(
            Math.clamp(measured, conflict.lost(), MOST_CORRECTION * conflict.lost()),
            List.of(),
            List.of(),
            Stream.concat(helping.stream(), outcomes.stream())
                .findFirst()
                .map(Trials::worth)
                .orElse(""),
            outcomes.stream().map(Outcome::trial).toList()),
        recipes.isEmpty() ? finding.recipes() : recipes,
        "--set");
  }

  private static boolean isMostOf(Outcome outcome, Profile.Conflict conflict) {
    return outcome.wonBack() >= conflict.lost() / 2
        || (conflict.lost() < NOISE && outcome.cure >= 0.5);
  }

  private static String worth(Outcome outcome) {
    Profile.Trial trial = outcome.trial;
    return trial.mpps() == 0
        ? "As for " + trial.change() + ", " + trial.objection()
        : String.format(
            Locale.ROOT,
            "%s with %s: %.2f%% of attempts abort, at %.1f million packets a second.",
            Observed.SIMULATED ? "Simulated" : "Measured",
            trial.change(),
            100 * trial.abortRate(),
            trial.mpps());
  }
}

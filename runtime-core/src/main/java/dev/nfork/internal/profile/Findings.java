package dev.nfork.internal.profile;

import dev.nfork.internal.report.Profile;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.worker.RunPlan;
import dev.nfork.spi.Recipe;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** What the profiler found in one run, before any recipe has been tried. */
public final class Findings {
  /** Costs that were estimated apart can add up to more than there is. */
  private static final double MOST_LOST = 0.99;

  final RunPlan plan;

  /** It has no conflicts yet. */
  final Profile measured;

  /** The costliest first. */
  final List<Finding> all;

  private final Summary summary;

  Findings(RunPlan plan, Summary summary, Profile measured, List<Finding> all) {
    this.plan = plan;
    this.summary = summary;
    this.measured = measured;
    this.all =
        all.stream()
            .sorted(Comparator.comparingDouble((Finding each) -> each.conflict().lost()).reversed())
            .toList();
  }

  public Summary summary() {
    return summary;
  }

  public Profile profile() {
    return profile("--set");
  }

  /** {@code setLive} is how the user changes a live setting. */
  public Profile profile(String setLive) {
    return ranked(
        all.stream().map(each -> advised(each.conflict(), each.recipes(), setLive)).toList());
  }

  Profile ranked(List<Profile.Conflict> conflicts) {
    return measured.withConflicts(
        conflicts.stream()
            .sorted(Comparator.comparingDouble(Profile.Conflict::lost).reversed())
            .toList());
  }

  /** Of several values of one setting, it gives the first. */
  Profile.Conflict advised(Profile.Conflict conflict, List<Recipe> recipes, String setLive) {
    Set<String> named = new HashSet<>();
    List<Recipe> given =
        recipes.stream()
            .filter(each -> each.setting().isEmpty() || named.add(nameOf(each)))
            .toList();
    return conflict.withAdvice(
        Math.min(MOST_LOST, conflict.lost()),
        given.stream().map(recipe -> text(recipe, setLive)).toList(),
        given.stream().map(Recipe::setting).filter(setting -> !setting.isEmpty()).toList(),
        conflict.worth(),
        conflict.trials());
  }

  /** That of its setting, or nothing. */
  static String nameOf(Recipe recipe) {
    return recipe.setting().replaceFirst("=.*", "");
  }

  private String text(Recipe recipe, String setLive) {
    boolean isLive =
        plan.settings().parameters().stream()
            .anyMatch(each -> each.live() && each.name().equals(nameOf(recipe)));
    return recipe.change().lines().findFirst().orElse("")
        + (recipe.setting().isEmpty()
            ? ""
            : ": " + (isLive ? setLive : "--set") + " " + recipe.setting())
        + " (in return, "
        + recipe.cost()
        + ")"
        + recipe.change().lines().skip(1).map(code -> "\n" + code).collect(Collectors.joining());
  }
}

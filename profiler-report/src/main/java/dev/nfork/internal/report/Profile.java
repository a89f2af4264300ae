package dev.nfork.internal.report;

import java.util.List;

/**
 * Why an NF does or does not scale. Saved as JSON, with the components as keys beside those of the
 * summary; so a component may be added, but never renamed or removed. {@link ProfileJson} gives an
 * added one its value in older files.
 *
 * @param warmUpAborts those outside the steady state, which all else here leaves out
 * @param mpps simulated if the run was
 * @param load each core's share of the traffic, from 0 to 1
 * @param advice on load, and on anything else that is not a conflict
 * @param abortsByLine the aborted operations' lines, the worst first
 * @param conflicts the costliest first
 * @param sources the text of the NF's files that the conflicts name, where it could be found
 */
public record Profile(
    String nf,
    int cores,
    boolean simulated,
    long transactions,
    long aborts,
    double abortRate,
    long warmUpAborts,
    double mpps,
    List<Long> packetsPerCore,
    List<Double> load,
    List<String> advice,
    List<Count> abortsByLine,
    List<Conflict> conflicts,
    List<Source> sources) {

  /** How many aborts something had. */
  public record Count(String name, long aborts) {}

  /**
   * All that some lines cost in one structure, or what a packet set costs.
   *
   * @param lost the part of the possible throughput, from 0 to 1
   * @param share of all aborts, from 0 to 1
   * @param lineMoves how often a core fetched a record again because another had written it
   * @param sites every {@code File.java:line} involved, the costliest first
   * @param keys about how many cores met on
   * @param recipes the best first. Each is a sentence with what it gives up, then any lines of code
   * @param settings those that the recipes name, as {@code name=value}
   * @param worth what the first of those did when it was tried, or empty
   * @param trials the largest gain first
   */
  public record Conflict(
      String state,
      String cause,
      String explanation,
      double lost,
      double share,
      long aborts,
      long lineMoves,
      List<String> sites,
      List<Pair> operations,
      List<Assignment> assignments,
      long keys,
      List<Key> hottestKeys,
      List<String> recipes,
      List<String> settings,
      String worth,
      List<Trial> trials) {
    public Conflict withAdvice(
        double newLost,
        List<String> newRecipes,
        List<String> newSettings,
        String newWorth,
        List<Trial> newTrials) {
      return new Conflict(
          state,
          cause,
          explanation,
          newLost,
          share,
          aborts,
          lineMoves,
          sites,
          operations,
          assignments,
          keys,
          hottestKeys,
          newRecipes,
          newSettings,
          newWorth,
          newTrials);
    }
  }

  /**
   * Two operations that met. A site is empty for the runtime's own work.
   *
   * @param assignmentSite where the winner assigned to the value, if it did
   */
  public record Pair(
      String aborted,
      String abortedSite,
      String winner,
      String winnerSite,
      String assignmentSite,
      long aborts) {}

  /**
   * A write that other cores met.
   *
   * @param field as {@code Class.field}
   * @param statement empty if the source was not found
   */
  public record Assignment(String field, String site, String statement) {}

  /** {@code share} is of the conflict's aborts and moves; for a packet set, of all packets. */
  public record Key(String name, long aborts, double share) {}

  /**
   * A run with one recipe applied.
   *
   * @param change the flags that apply it
   * @param gain its rate over that of the profiled run
   * @param objection why it is no cure, or empty
   */
  public record Trial(
      String change, double gain, double abortRate, double mpps, String objection) {}

  public record Source(String file, List<String> lines) {}

  /** Each amount as a part of their sum. */
  public static List<Double> sharesOf(List<Double> amounts) {
    double sum = amounts.stream().mapToDouble(Double::doubleValue).sum();
    return amounts.stream().map(amount -> sum > 0 ? amount / sum : 0).toList();
  }

  public Profile withConflicts(List<Conflict> replaced) {
    return new Profile(
        nf,
        cores,
        simulated,
        transactions,
        aborts,
        abortRate,
        warmUpAborts,
        mpps,
        packetsPerCore,
        load,
        advice,
        abortsByLine,
        replaced,
        sources);
  }
}

package dev.nfork.internal.report;

import java.util.List;

/**
 * Why an NF does or does not scale. Saved as JSON, with the components as keys beside those of the
 * summary; so a component may be added, but never renamed or removed.
 *
 * @param mpps simulated if the run was
 * @param advice on load, and on anything else that is not a conflict
 * @param abortsByLine the aborted operations' lines, the worst first
 * @param conflicts the largest share first
 * @param sources the text of the NF's files that the conflicts name, where it could be found
 */
public record Profile(
    String nf,
    int cores,
    boolean simulated,
    long transactions,
    long aborts,
    double abortRate,
    double mpps,
    List<Long> packetsPerCore,
    List<String> advice,
    List<Count> abortsByLine,
    List<Conflict> conflicts,
    List<Source> sources) {

  /** How many aborts something had. */
  public record Count(String name, long aborts) {}

  /**
   * All the aborts that one cause made in one structure.
   *
   * @param share of all aborts, from 0 to 1
   * @param sites every {@code File.java:line} involved, the most frequent first
   * @param recipes each with what it gives up
   * @param settings those that the recipes name, as {@code name=value}
   * @param worth what the first of those did when it was tried, or empty
   */
  public record Conflict(
      String state,
      String cause,
      String explanation,
      double share,
      long aborts,
      List<String> sites,
      List<Pair> operations,
      List<Count> hottestKeys,
      List<String> recipes,
      List<String> settings,
      String worth) {
    public Conflict withWorth(String tried) {
      return new Conflict(
          state,
          cause,
          explanation,
          share,
          aborts,
          sites,
          operations,
          hottestKeys,
          recipes,
          settings,
          tried);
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

  public record Source(String file, List<String> lines) {}

  public Profile withConflicts(List<Conflict> replaced) {
    return new Profile(
        nf,
        cores,
        simulated,
        transactions,
        aborts,
        abortRate,
        mpps,
        packetsPerCore,
        advice,
        abortsByLine,
        replaced,
        sources);
  }
}

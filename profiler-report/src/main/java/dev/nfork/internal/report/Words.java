package dev.nfork.internal.report;

import java.util.Locale;

/** Numbers and operations, as the text and the HTML of a profile both put them. */
final class Words {
  private Words() {}

  static String percent(double share) {
    return String.format(
        Locale.ROOT,
        share > 0 && share < 0.001 ? "%.4f%%" : share < 0.1 ? "%.2f%%" : "%.1f%%",
        100 * share);
  }

  static String count(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }

  static String rate(double mpps) {
    return String.format(Locale.ROOT, "%.1f", mpps);
  }

  static String cores(int cores, boolean simulated) {
    return cores + (simulated ? " simulated" : "") + (cores == 1 ? " core" : " cores");
  }

  static String operation(String name, String site) {
    return site.isEmpty() ? "the runtime's " + name : name + "() at " + site;
  }

  static String winner(Profile.Pair pair) {
    boolean assignsElsewhere =
        !pair.assignmentSite().isEmpty() && !pair.assignmentSite().equals(pair.winnerSite());
    return operation(pair.winner(), pair.winnerSite())
        + (assignsElsewhere ? ", assigned at " + pair.assignmentSite() : "");
  }

  static String headline(Profile profile) {
    return "%s of attempts aborted (%s of %s), at %s%s million packets a second"
        .formatted(
            percent(profile.abortRate()),
            count(profile.aborts()),
            count(profile.aborts() + profile.transactions()),
            profile.simulated() ? "a simulated " : "",
            rate(profile.mpps()));
  }
}

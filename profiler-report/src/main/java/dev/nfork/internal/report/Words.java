package dev.nfork.internal.report;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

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
    return site.isEmpty() ? name : name + "() at " + site;
  }

  /** What a profile says before its conflicts, as sentences. */
  static List<String> notes(Profile profile) {
    if (profile.warmUpAborts() == 0) {
      return profile.advice();
    }
    String leftOut =
        "Left out: "
            + count(profile.warmUpAborts())
            + " aborts in the warm-up and at exit."
            + (profile.conflicts().isEmpty()
                ? " To see what new flows cost, give --new-flow-every."
                : "");
    return Stream.concat(Stream.of(leftOut), profile.advice().stream()).toList();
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

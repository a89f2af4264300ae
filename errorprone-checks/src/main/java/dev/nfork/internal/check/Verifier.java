package dev.nfork.internal.check;

import dev.nfork.internal.check.code.ClassSource;
import dev.nfork.internal.check.code.Names;
import dev.nfork.internal.check.finding.Finding;
import dev.nfork.internal.check.finding.Rule;
import dev.nfork.internal.check.walk.OutputNames;
import dev.nfork.internal.check.walk.Walk;
import dev.nfork.internal.text.UsageException;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Checks the code that an NF's handlers can reach. */
public final class Verifier {
  private static final ClassValue<Walk.Result> WALKED =
      new ClassValue<>() {
        @Override
        protected Walk.Result computeValue(Class<?> nf) {
          String name = Names.of(nf);
          // An NF's jar holds its dependencies too, so only a package tells them from the user's.
          return Walk.from(
              name, ClassSource.of(nf.getClassLoader()), type -> Names.isBeside(type, name));
        }
      };

  private Verifier() {}

  /** All findings for the class with this internal name, advice included. */
  public static List<Finding> walk(String nf, ClassSource source, Predicate<String> isOwn) {
    return Walk.from(nf, source, isOwn).findings();
  }

  public static OutputNames outputNames(Class<?> nf) {
    return WALKED.get(nf).outputNames();
  }

  /** The names of the {@code SharedRef}s that more than the init and reload handlers may set. */
  public static Set<String> refsOfTraffic(Class<?> nf) {
    return WALKED.get(nf).refsOfTraffic();
  }

  /**
   * Returns if an NF keeps the rules. It runs none of the NF's code.
   *
   * @throws UsageException with the class, method and line of each breach
   */
  public static void require(Class<?> nf) {
    StringBuilder breaches = new StringBuilder();
    for (Finding finding : WALKED.get(nf).findings()) {
      if (finding.rule() != Rule.ALLOCATION) {
        breaches
            .append("\n  at ")
            .append(finding.site())
            .append(": ")
            .append(finding.explanation());
      }
    }
    if (!breaches.isEmpty()) {
      throw new UsageException(
          nf.getName() + " is refused, because it is not safe on several cores:" + breaches);
    }
  }
}

package dev.nfork.internal.check.walk;

import dev.nfork.internal.check.code.Names;
import dev.nfork.internal.check.finding.Finding;
import dev.nfork.internal.check.finding.Site;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Moves a finding inside a dependency to the call that leads there, which the user can change. */
final class Blame {
  private final Predicate<String> isOwn;

  /** By class. An enum is initialised as soon as a signature names it, and so from no place. */
  private final Map<String, Site> firstUses = new HashMap<>();

  Blame(Predicate<String> isOwn) {
    this.isOwn = isOwn;
  }

  void noteUse(String type, Site site) {
    if (!firstUses.containsKey(type) && isReachedFromOwnCode(site)) {
      firstUses.put(type, site);
    }
  }

  private boolean isReachedFromOwnCode(@Nullable Site site) {
    return site != null && (isOwn.test(site.type()) || isReachedFromOwnCode(callerOf(site)));
  }

  private @Nullable Site callerOf(Site site) {
    return site.caller() == null && site.method().equals(Names.INITIALISER)
        ? firstUses.get(site.type())
        : site.caller();
  }

  /** Null if the finding is in the user's own code, or none of that leads to it. */
  @Nullable Finding onOwnCall(Finding finding) {
    Site callee = finding.site();
    Site caller = isOwn.test(callee.type()) ? null : callerOf(callee);
    while (caller != null && !isOwn.test(caller.type())) {
      callee = caller;
      caller = callerOf(caller);
    }
    if (caller == null) {
      return null;
    }
    String type = Names.simple(callee.type());
    String use =
        switch (callee.method()) {
          case Names.INITIALISER -> "use " + type;
          case Names.CONSTRUCTOR -> "call new " + type;
          default ->
              callee.method().startsWith("lambda$")
                  ? "call this function of " + type
                  : "call " + type + "." + callee.method() + "()";
        };
    return new Finding(
        finding.rule(),
        new Site(caller.type(), caller.file(), caller.method(), caller.line(), null),
        callee.method().startsWith("<") ? type : callee.method(),
        "Handler code cannot "
            + use
            + ", because of what that does at "
            + finding.site()
            + ". "
            + finding.explanation());
  }
}

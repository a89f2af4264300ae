package dev.nfork.internal.check.walk;

import dev.nfork.internal.check.code.Names;
import dev.nfork.internal.check.finding.Finding;
import dev.nfork.internal.check.finding.Rule;
import dev.nfork.internal.check.finding.Site;
import dev.nfork.internal.check.flow.Caller;
import dev.nfork.internal.check.flow.Thing;
import org.jspecify.annotations.Nullable;

/**
 * Says why a walk has given up. The library may call each method of a collection that is not its
 * own, and if those make views that are such collections again, the calls multiply.
 */
final class Overrun {
  /** No ordinary use of a collection leads to so many. */
  private static final int MANY_CALLBACKS = 10_000;

  private int callbacks;
  private @Nullable Finding suspect;

  /** Counts a call from the library to a method of a container that is walked. */
  void noteCallback(Thing container, Caller from) {
    if (++callbacks == MANY_CALLBACKS) {
      suspect =
          new Finding(
              Rule.UNCHECKED,
              from.site(),
              from.subject(),
              "NFork cannot follow all the views and iterators that a collection makes of itself,"
                  + " such as "
                  + Names.simple(container.type)
                  + ". Use the JDK's collections, as from List.of or Map.copyOf.");
    }
  }

  /** The only finding, since any other would rest on half a flow. */
  Finding refusal(Site nf, Blame blame) {
    if (suspect == null) {
      return new Finding(
          Rule.UNCHECKED,
          nf,
          "",
          "This NF makes objects in too many ways for NFork to follow. Simplify the collections"
              + " that contain themselves.");
    }
    Finding call = blame.onOwnCall(suspect);
    return call != null ? call : suspect;
  }
}

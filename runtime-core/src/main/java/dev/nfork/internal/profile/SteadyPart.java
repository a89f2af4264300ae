package dev.nfork.internal.profile;

import java.util.function.BooleanSupplier;
import java.util.function.IntPredicate;

/**
 * The part of a run that a profile is about. Each core asks for itself, on its own thread.
 *
 * @param hasBegunOn whether a core's warm-up is behind it
 * @param hasEnded whether the rest is no part of it, as the expiry at exit is not
 */
public record SteadyPart(IntPredicate hasBegunOn, BooleanSupplier hasEnded) {
  public static final SteadyPart WHOLE_RUN = new SteadyPart(_ -> true, () -> false);
}

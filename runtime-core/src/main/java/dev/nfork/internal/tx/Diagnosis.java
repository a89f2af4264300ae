package dev.nfork.internal.tx;

import dev.nfork.spi.Cause;
import dev.nfork.spi.Recipe;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;

/**
 * What a structure says of conflicts on some of its records.
 *
 * @param state the structure's name
 * @param keyOf what to call a record
 * @param ownerOf the core to which a record belongs, or -1
 * @param recipesOf a cause's recipes, fitted to what the profiler has seen of the NF
 */
public record Diagnosis(
    String state,
    Function<Clash, Cause> causeOf,
    IntFunction<String> keyOf,
    IntUnaryOperator ownerOf,
    BiFunction<Cause, Evidence, List<Recipe>> recipesOf) {
  /** For records that belong to no core, and are called by a noun and their numbers. */
  public Diagnosis(String state, String noun, Function<Clash, Cause> causeOf) {
    this(state, causeOf, index -> noun + " " + index, _ -> -1, (cause, _) -> cause.recipes());
  }

  public Diagnosis withKeys(IntFunction<String> keys) {
    return new Diagnosis(state, causeOf, keys, ownerOf, recipesOf);
  }

  public Diagnosis withOwners(IntUnaryOperator owners) {
    return new Diagnosis(state, causeOf, keyOf, owners, recipesOf);
  }

  public Diagnosis withRecipes(BiFunction<Cause, Evidence, List<Recipe>> fitted) {
    return new Diagnosis(state, causeOf, keyOf, ownerOf, fitted);
  }
}

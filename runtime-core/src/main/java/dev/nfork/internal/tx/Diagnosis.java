package dev.nfork.internal.tx;

import dev.nfork.spi.Cause;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;

/**
 * What a structure says of conflicts on some of its records.
 *
 * @param state the structure's name
 * @param keyOf what to call a record
 * @param ownerOf the core to which a record belongs, or -1
 */
public record Diagnosis(
    String state,
    Function<Clash, Cause> causeOf,
    IntFunction<String> keyOf,
    IntUnaryOperator ownerOf) {
  /** For records that belong to no core, and are called by a noun and their numbers. */
  public Diagnosis(String state, String noun, Function<Clash, Cause> causeOf) {
    this(state, causeOf, index -> noun + " " + index, _ -> -1);
  }

  public Diagnosis withKeys(IntFunction<String> keys) {
    return new Diagnosis(state, causeOf, keys, ownerOf);
  }

  public Diagnosis withOwners(IntUnaryOperator owners) {
    return new Diagnosis(state, causeOf, keyOf, owners);
  }
}

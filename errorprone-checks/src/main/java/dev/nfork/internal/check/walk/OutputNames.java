package dev.nfork.internal.check.walk;

import dev.nfork.internal.check.flow.Values;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * The names that an NF gives to {@code Context.write}.
 *
 * @param constants those that are written in its code, in order
 * @param isComplete false if it may also compute one, or take one from a field or a setting
 */
public record OutputNames(List<String> constants, boolean isComplete) {
  /** Follows the arguments back through variables and parameters, when the walk has ended. */
  static OutputNames of(List<Values> arguments) {
    Set<String> constants = new TreeSet<>();
    boolean isComplete = true;
    Set<Values> seen = new HashSet<>();
    Deque<Values> open = new ArrayDeque<>(arguments);
    while (!open.isEmpty()) {
      Values name = open.pop();
      String literal = name.literal();
      if (literal != null) {
        constants.add(literal);
      } else if (seen.add(name)) {
        isComplete &= !name.sources().isEmpty();
        open.addAll(name.sources());
      }
    }
    return new OutputNames(List.copyOf(constants), isComplete);
  }
}

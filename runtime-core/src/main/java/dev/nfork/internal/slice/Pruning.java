package dev.nfork.internal.slice;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Reduces a handler's paths to those that can be followed ahead of it, and that are worth it. */
final class Pruning {
  /** The most branches and look-ups of all paths together. */
  private static final int MAX_NODES = 400;

  private final Paths.Factory paths;
  private final Map<Paths, Paths> reduced = new HashMap<>();
  private final Map<List<Paths>, Paths> met = new HashMap<>();
  private int nodesLeft = MAX_NODES;

  private Pruning(Paths.Factory paths) {
    this.paths = paths;
  }

  /** In the result every branch depends on the packet alone, and every path ends in END. */
  static Paths of(Paths handler, Paths.Factory paths) {
    Pruning pruning = new Pruning(paths);
    return pruning.simplify(pruning.reduce(handler), Map.of(), Set.of());
  }

  private Paths reduce(Paths from) {
    Paths result = reduced.get(from);
    if (result == null) {
      result =
          switch (from.kind) {
            case ABANDON -> from;
            case END, RETURN -> Paths.END;
            case LOOK_UP -> paths.lookUp(from.term, reduce(from.next()));
            case BRANCH -> reduceBranch(from.term, reduce(from.next()), reduce(from.other()));
          };
      reduced.put(from, result);
    }
    return result;
  }

  /**
   * A test that only leads to a drop is left to the handler, unless it keeps a key from throwing.
   */
  private Paths reduceBranch(Term test, Paths taken, Paths otherwise) {
    if (test.is(Term.Kind.UNKNOWN) || test.round > 0 || test.mentions(Term.STATE::equals)) {
      boolean isOfFound = test.round > 0 && followsOn(taken) != followsOn(otherwise);
      return !isOfFound
          ? meet(taken, otherwise)
          : followsOn(taken) ? prefer(taken, otherwise) : prefer(otherwise, taken);
    }
    Paths rest = taken.is(Paths.Kind.ABANDON) ? otherwise : taken;
    boolean isGuard = taken.is(Paths.Kind.ABANDON) || otherwise.is(Paths.Kind.ABANDON);
    return isGuard && !test.mentions(Library::testsForHeader) && !mayThrow(rest, new HashSet<>())
        ? rest
        : paths.branch(test, taken, otherwise);
  }

  /** Whether some key is made of what an earlier look-up has found. */
  private static boolean followsOn(Paths from) {
    return from.lookUps().stream().anyMatch(Pruning::isDependent);
  }

  private static boolean isDependent(Term found) {
    return found.round > 1;
  }

  /**
   * Where a handler tests what it has found, the way that goes on to use it keeps those look-ups.
   * On the other way there is as a rule nothing to make their keys of.
   */
  private Paths prefer(Paths using, Paths other) {
    Set<Term> shared = other.lookUps();
    return other.is(Paths.Kind.ABANDON)
        ? using
        : new Round(paths, 0).keep(using, found -> isDependent(found) || shared.contains(found));
  }

  private static boolean mayThrow(Paths from, Set<Paths> seen) {
    return (from.is(Paths.Kind.LOOK_UP) || from.is(Paths.Kind.BRANCH))
        && seen.add(from)
        && (from.term.mentions(Library::mayThrow)
            || mayThrow(from.next(), seen)
            || (from.is(Paths.Kind.BRANCH) && mayThrow(from.other(), seen)));
  }

  /** The look-ups that come whichever of two ways the handler goes. */
  private Paths meet(Paths one, Paths other) {
    if (one.equals(other) || other.is(Paths.Kind.ABANDON)) {
      return one;
    } else if (one.is(Paths.Kind.ABANDON)) {
      return other;
    } else if (one.is(Paths.Kind.END) || other.is(Paths.Kind.END)) {
      return Paths.END;
    }
    Paths result = met.get(List.of(one, other));
    if (result == null) {
      if (one.is(Paths.Kind.BRANCH)) {
        result =
            paths.branch(
                one.term,
                meet(one.next(), given(other, one.term, true)),
                meet(one.other(), given(other, one.term, false)));
      } else {
        Paths rest = meet(one.next(), other);
        result = other.lookUps().contains(one.term) ? paths.lookUp(one.term, rest) : rest;
      }
      met.put(List.of(one, other), result);
    }
    return result;
  }

  private static Paths given(Paths from, Term test, boolean holds) {
    return from.is(Paths.Kind.BRANCH) && from.term.equals(test)
        ? holds ? from.next() : from.other()
        : from;
  }

  /** Leaves out the tests and the look-ups that a path has had before. */
  private Paths simplify(Paths from, Map<Term, Boolean> known, Set<Term> found) {
    if (nodesLeft <= 0 || found.containsAll(from.lookUps())) {
      return Paths.END;
    } else if (from.is(Paths.Kind.LOOK_UP)) {
      Set<Term> more = new HashSet<>(found);
      if (!more.add(from.term)) {
        return simplify(from.next(), known, found);
      }
      nodesLeft--;
      return paths.lookUp(from.term, simplify(from.next(), known, more));
    }
    Boolean outcome = known.get(from.term);
    if (outcome != null) {
      return simplify(outcome ? from.next() : from.other(), known, found);
    }
    nodesLeft--;
    return paths.branch(
        from.term,
        simplify(from.next(), with(known, from.term, true), found),
        simplify(from.other(), with(known, from.term, false), found));
  }

  private static Map<Term, Boolean> with(Map<Term, Boolean> known, Term test, boolean holds) {
    Map<Term, Boolean> more = new HashMap<>(known);
    more.put(test, holds);
    return more;
  }
}

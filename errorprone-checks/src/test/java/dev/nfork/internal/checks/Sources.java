package dev.nfork.internal.checks;

import com.google.errorprone.CompilationTestHelper;
import com.google.errorprone.bugpatterns.BugChecker;
import java.util.stream.Stream;

/** Small compilations, in which a comment marks each line that must be refused. */
final class Sources {
  private Sources() {}

  static CompilationTestHelper checkedBy(Class<? extends BugChecker> rule, String... flags) {
    return CompilationTestHelper.newInstance(rule, Sources.class)
        .setArgs(Stream.concat(Stream.of("-XDcompilePolicy=simple"), Stream.of(flags)).toList());
  }

  /** An NF with these members. */
  static String nf(String members) {
    return """
    import java.util.*;
    import java.util.concurrent.*;
    import java.util.concurrent.atomic.*;

    @dev.nfork.NetworkFunction(name = "nf")
    abstract class Nf {
    %s
    }
    """
        .formatted(members);
  }

  /** Checks that the marked lines are refused in an NF, and are accepted in any other class. */
  static void refusedOnlyInAnNf(Class<? extends BugChecker> rule, String members) {
    checkedBy(rule).addSourceLines("Nf.java", nf(members)).doTest();
    checkedBy(rule)
        .addSourceLines("Nf.java", nf(members).replaceAll("@dev.nfork.*|// BUG.*", ""))
        .doTest();
  }

  static void accepted(Class<? extends BugChecker> rule, String members) {
    checkedBy(rule).addSourceLines("Nf.java", nf(members)).expectNoDiagnostics().doTest();
  }
}

package dev.nfork.internal.checks;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.tools.javac.main.Main.Result;
import org.junit.jupiter.api.Test;

class HandlerSynchronizedTest {
  private static final String LOCKED =
      """
      @SuppressWarnings({"all", "HandlerSynchronized"})
      // BUG: Diagnostic contains: @AggregateState
      synchronized void handle() {}
      """;

  @Test
  void refusesBlocks() {
    Sources.refusedOnlyInAnNf(
        HandlerSynchronized.class,
        """
        void handle() {
          // BUG: Diagnostic contains: cannot use synchronized
          synchronized (this) {}
        }
        """);
  }

  @Test
  void refusesMethodsEvenWhenSuppressed() {
    Sources.refusedOnlyInAnNf(HandlerSynchronized.class, LOCKED);
  }

  @Test
  void acceptsTheSameWithoutTheKeyword() {
    Sources.accepted(HandlerSynchronized.class, "void handle() { /* synchronized */ {} }");
  }

  @Test
  void cannotBeSwitchedOff() {
    Sources.checkedBy(
            HandlerSynchronized.class,
            "-XepDisableAllChecks",
            "-XepAllErrorsAsWarnings",
            "-XepDisableAllWarnings")
        .addSourceLines("Nf.java", Sources.nf(LOCKED))
        .expectResult(Result.ERROR)
        .doTest();
    assertThatThrownBy(
            () ->
                Sources.checkedBy(HandlerSynchronized.class, "-Xep:HandlerSynchronized:OFF")
                    .addSourceLines("Nf.java", Sources.nf(""))
                    .doTest())
        .hasMessageContaining("may not be disabled");
  }
}

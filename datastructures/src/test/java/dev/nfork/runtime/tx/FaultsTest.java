package dev.nfork.runtime.tx;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.fixtures.Exhaustive;
import dev.nfork.internal.fixtures.RewritingLoader;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An error at each call in turn leaves no half of an operation, and no lock, pin or ticket. */
@Exhaustive
final class FaultsTest {
  private static final RewritingLoader LOADER = Calls.loader();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "anErrorAtAnyCallOfAnAccess",
        "anErrorAtAnyCallOfACount",
        "anErrorAtAnyCallOfACommit",
        "anErrorWhileAnotherCoreHasTheTurn",
        "theOrderOfACommit"
      })
  void holds(String test) throws ClassNotFoundException {
    assertThat(LOADER.failuresOf(Faults.class, test)).isEmpty();
  }
}

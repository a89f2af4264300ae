package dev.nfork.runtime.change;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.fixtures.Cli;
import dev.nfork.internal.fixtures.Mutant;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A change of settings is one more transaction in the serial order. */
@Timeout(120)
final class ChangesUnderLoadTest {
  private static final String TARIFF = "tariff --cores 4 --flows 8 --packets 400 --json - ";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--seeds 10",
        "--seeds 4 --change price=13 --change share=1",
        "--seeds 1 --threads --packets=20000"
      })
  void noHandlerSeesAMix(String options) {
    Cli run =
        Cli.run(
            "verify %s%s",
            options.contains("packets") ? TARIFF.replace("--packets 400 ", "") : TARIFF, options);

    assertThat(run.code()).as(run.err()).isZero();
    assertThat(run.number("changes")).isPositive();
    assertThat(run.out()).doesNotContain("mixed", "handler-error");
  }

  @Test
  void aFixedSettingCannotBeVaried() {
    Cli run = Cli.run("verify tariff --change floor=2");

    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err()).contains("floor is fixed");
  }

  static Stream<Mutant> mutants() {
    return Stream.of(
        Mutant.in("tx.Transaction", "extendSnapshot").withoutCall("requireLatestSettings"),
        Mutant.in("tx.Commit", "tryCommit").withFalseFor("areStale"),
        Mutant.in("tx.Commit", "tryCommitQuickly").withFalseFor("areStale"));
  }

  @ParameterizedTest
  @MethodSource("mutants")
  void verifyFailsWithoutEachCheck(Mutant mutant) throws ReflectiveOperationException {
    Cli run = mutant.verify(TARIFF + "--seeds 40");

    assertThat(run.err()).contains("a run differs from its serial replay");
  }
}

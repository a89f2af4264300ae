package dev.nfork.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.check.Verifier;
import dev.nfork.internal.fixtures.Cli;
import dev.nfork.internal.fixtures.NicModel;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.rss.SetDeclaration;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
final class ShippedNfsTest {
  @Test
  void theDemoStopsTheScannerAndNothingElse() {
    Cli demo = Cli.run("demo");
    assertThat(demo.out()).containsPattern("forwarded +1,400").containsPattern("no-session +150");
  }

  @Test
  void describeShowsWhatCanBeSet() {
    assertThat(Cli.run("describe anti-ddos").out())
        .contains("threshold=0.8", "counts.maxStaleness=0ms", "packetSet.idleTimeout=6s");
  }

  @ParameterizedTest
  @ValueSource(strings = {"anti-ddos", "bridge", "dummy", "firewall", "router", "vxlan"})
  void builtInTrafficIsAllForwarded(String nf) {
    Cli run = Cli.run("bench %s --cores 2 --flows 1000 --seconds 0.1 --json -", nf);
    assertThat(run.code()).as(run.err()).isZero();
    assertThat(run.number("forwarded")).isPositive().isEqualTo(run.number("received"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"nat --routed", "firewall --ipv6 --unsteered"})
  void andSoAreItsReplies(String nfAndShape) {
    Cli run =
        Cli.run("bench %s --both-ways --cores 2 --flows 1000 --seconds 0.1 --json -", nfAndShape);
    assertThat(run.code()).as(run.err()).isZero();
    assertThat(run.number("forwarded")).isPositive();
    assertThat(run.out()).containsPattern("\"dropped\" ?: \\{ ?}");
  }

  /** Hints change no result, so nothing else would notice that they are gone. */
  @ParameterizedTest
  @CsvSource({"nat, 2", "bridge, 1"})
  void hintsAreDerivedFromTheHandler(String name, int rounds) {
    assertThat(Hints.ofOrphans(name)).hasSize(rounds);
  }

  @TestFactory
  Stream<DynamicTest> aSetReachesOneCoreBothWaysAndFlowsSpread() {
    return Shipped.programs().stream()
        .map(Program::declaration)
        .map(
            nf ->
                DynamicTest.dynamicTest(
                    nf.name(),
                    () ->
                        NicModel.assertSteers(
                            nf, nf.packetSets().stream().anyMatch(SetDeclaration::symmetric))));
  }

  @Test
  void everyShippedNfPassesTheVerifier() {
    assertThat(Shipped.programs())
        .isNotEmpty()
        .allSatisfy(program -> Verifier.require(program.declaration().type()));
  }
}

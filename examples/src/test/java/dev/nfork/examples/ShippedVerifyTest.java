package dev.nfork.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.capture.CaptureWriter;
import dev.nfork.internal.fixtures.Cli;
import dev.nfork.internal.fixtures.Exhaustive;
import dev.nfork.testing.TestPacket;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every shipped NF equals its serial replay. */
@Timeout(300)
final class ShippedVerifyTest {
  static List<String> shipped() {
    return Shipped.names();
  }

  private static Cli passes(String arguments) {
    Cli run = Cli.run("verify %s --json -", arguments);
    assertThat(run.code()).as(run.err()).isZero();
    assertThat(run.out()).doesNotContain("handler-error");
    return run;
  }

  /** Odd seeds run without batches, and even ones with. */
  @ParameterizedTest
  @MethodSource("shipped")
  void aShippedNfMatchesItsSerialReplay(String nf) {
    assertThat(passes(nf + " --cores 2 --seeds 8").number("forwarded")).isPositive();
    passes(nf + " --cores 8 --seeds 8");
    passes(nf + " --cores 64 --seeds 2");
    passes(nf + " --cores 3 --seeds 2 --threads --packets 10000");
  }

  /** The serial replay has no aborts, so matching it is giving the same output as with none. */
  @ParameterizedTest
  @MethodSource("shipped")
  @Exhaustive
  void anAbortAtEachAccessInTurnChangesNothing(String nf) {
    int quietFor = 0;
    for (int access = 2; quietFor < 32; access++) {
      Cli run =
          passes(
              nf
                  + " --cores 1 --flows 4 --packets 48 --seeds 1 --seed 2 --batch "
                  + (1 + access % 2)
                  + " --abort-at "
                  + access);
      quietFor = run.number("aborts") == 0 ? quietFor + 1 : 0;
    }
  }

  @Test
  void verifiesOnACapture(@TempDir Path folder) {
    Path capture = folder.resolve("in.pcap");
    try (CaptureWriter writer = CaptureWriter.create(capture)) {
      for (int i = 0; i < 300; i++) {
        writer.write(
            1_000_000_000L + i * 50_000_000L,
            TestPacket.tcp("192.0.2." + i % 50, 1000 + i % 7, "10.0.0.1", 80).bytes());
      }
    }

    assertThat(passes("anti-ddos --cores 4 --seeds 3 --in wan=" + capture).number("received"))
        .isEqualTo(900);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "dummy --set access=write",
        "anti-ddos --set counts.maxStaleness=5us --set threshold=0.5 --set minFlows=4",
        "bridge --set macs.refreshInterval=0 --set macs.capacity=20"
      })
  void contendedNfsMatchToo(String nf) {
    assertThat(passes(nf + " --cores 8 --seeds 6").number("aborts")).isPositive();
    passes(nf + " --cores 4 --seeds 2 --threads --packets 10000");
  }
}

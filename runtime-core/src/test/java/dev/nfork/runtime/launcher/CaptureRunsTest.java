package dev.nfork.runtime.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.Context;
import dev.nfork.InitHandler;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.Setting;
import dev.nfork.internal.fixtures.Cli;
import dev.nfork.internal.fixtures.Exhaustive;
import dev.nfork.internal.fixtures.Tools;
import dev.nfork.testing.TestPacket;
import java.io.BufferedReader;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An NF whose ports are not lan and wan, on captures and pipes. */
@Timeout(120)
final class CaptureRunsTest {
  private static final int FILE_HEAD_BYTES = 24;
  private static final int RECORD_HEAD_BYTES = 16;
  private static final TestPacket INSIDE = TestPacket.udp("10.0.0.1", 1, "192.0.2.7", 2);

  @NetworkFunction(
      name = "test-sides",
      ports = {"inside", "outside"})
  abstract static class Sides {
    @Setting("0")
    abstract long rounds();

    @InitHandler
    void start(Context context) {
      long sum = 1;
      for (long i = 0; i < rounds(); i++) {
        sum = sum * 31 + (sum >>> 7);
      }
      context.count("sum", sum);
    }

    @OrphanPacketHandler
    void pass(Packet packet, Context context) {
      context.count(packet.inPort() == 0 ? "from-0" : "from-1");
      packet.send(1 - packet.inPort());
    }
  }

  @TempDir Path folder;

  private Path capture(TestPacket... packets) {
    return Tools.capture(folder.resolve("in.pcap"), List.of(packets));
  }

  @ParameterizedTest
  @CsvSource({"-, 1", "/dev/stdout, 3"})
  void eachFrameComesOutBeforeTheNextGoesIn(String output, int cores) throws Exception {
    byte[] one = Files.readAllBytes(capture(INSIDE));
    Process run =
        Cli.start(
            "run test-sides --in inside=- --out outside=%s --cores %d".formatted(output, cores));
    try (OutputStream in = run.getOutputStream();
        InputStream out = run.getInputStream()) {
      for (int frame = 0; frame < 3; frame++) {
        int start = frame == 0 ? 0 : FILE_HEAD_BYTES;
        in.write(one, start, one.length - start);
        in.flush();
        assertThat(out.readNBytes(one.length - start))
            .endsWith(INSIDE.bytes())
            .hasSize(FILE_HEAD_BYTES - start + RECORD_HEAD_BYTES + INSIDE.bytes().length);
      }
      run.getOutputStream().close();
      assertThat(out.readAllBytes()).isEmpty();
      assertThat(run.getErrorStream())
          .asString(StandardCharsets.UTF_8)
          .containsPattern("forwarded +3");
      assertThat(run.waitFor()).isZero();
    } finally {
      run.destroyForcibly();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--json -", "--out inside=/dev/stdout", "--log /dev/stdout"})
  void standardOutputTakesOneThing(String other) {
    Cli run = Cli.run("run test-sides --in inside=%s --out outside=- %s", capture(INSIDE), other);

    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err()).contains("standard output");
  }

  @Test
  void aCaptureIsSplitBetweenPortsOfAnyNames() {
    Cli run =
        Cli.run(
            "run test-sides --in %s --split 10.0.0.0/8 --json -",
            capture(INSIDE, INSIDE.reply(), INSIDE));

    assertThat(List.of(run.number("from-0"), run.number("from-1"))).containsExactly(2.0, 1.0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--cores 8", "--cores 3 --threads", "--cores 23 --flows 4"})
  void verifyRunsAsManyPacketsAsItIsTold(String how) {
    assertThat(
            Cli.run("verify test-sides --packets 100 --seeds 3 %s --json -", how)
                .number("received"))
        .isEqualTo(300);
  }

  @Test
  @Exhaustive
  void anInitHandlerIsReportedAndNeverTimedOut() throws Exception {
    Process run =
        Cli.start("run test-sides --in inside=%s --set rounds=1000000G".formatted(capture(INSIDE)));
    try (BufferedReader err = run.errorReader(StandardCharsets.UTF_8)) {
      assertThat(err.lines().limit(3).toList())
          .hasSize(3)
          .allMatch(
              line -> line.matches(".*still starting after \\d+ s, .*CaptureRunsTest.java.*"));
      assertThat(run.isAlive()).isTrue();
    } finally {
      run.destroyForcibly();
    }
  }
}

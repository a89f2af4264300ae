package dev.nfork.runtime.operate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nfork.Context;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.Tcp;
import dev.nfork.internal.fixtures.Cli;
import dev.nfork.internal.fixtures.Tools;
import dev.nfork.internal.operate.Metrics;
import dev.nfork.internal.operate.StatusLine;
import dev.nfork.internal.port.WallClock;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.traffic.TrafficPorts;
import dev.nfork.internal.worker.BuiltInTraffic;
import dev.nfork.internal.worker.Run;
import dev.nfork.internal.worker.RunPlan;
import dev.nfork.testing.TestPacket;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
final class OperatingTest {
  private static final TestPacket SYN =
      TestPacket.tcp("10.0.0.1", 4000, "192.0.2.7", 80).withFlags(Tcp.SYN);

  @TempDir Path folder;

  private Path capture(TestPacket... packets) {
    return Tools.capture(folder.resolve("in.pcap"), List.of(packets));
  }

  @Test
  void aTraceGivesSetHandlerStateAndTheVerdictsLine() throws IOException {
    Path in = capture(SYN, SYN.reply(), TestPacket.arpRequest("192.0.2.7", "10.0.0.1"), SYN);
    List<String> source = Files.readAllLines(Path.of("src/test/java/dev/nfork/runtime/Gate.java"));

    String trace = Cli.run("run test-gate --in %s --split 10.0.0.0/8 --trace 3", in).out();

    assertThat(trace)
        .containsSubsequence(
            "#1 on core 0 from lan",
            "SRC_IP=10.0.0.1",
            "(not live)",
            "@InitPacketSetHandler",
            ", registered",
            "sent to wan at Gate.java:",
            "#2",
            "@PacketHandler",
            "before:  {answered=false",
            "after:   {answered=true",
            "#3",
            "@OrphanPacketHandler")
        .doesNotContain("#4");
    assertThat(Pattern.compile("Gate.java:(\\d+)").matcher(trace).results())
        .hasSize(3)
        .allMatch(site -> source.get(Integer.parseInt(site.group(1)) - 1).contains("packet.send("));
  }

  @Test
  void aRunCanBeProfiled() {
    Path in = capture(SYN);
    Path saved = folder.resolve("profile.json");

    assertThat(Cli.run("run test-gate --in wan=%s --cores 2 --profile %s", in, saved).code())
        .isZero();
    assertThat(Cli.run("report %s", saved).out()).contains("test-gate on 2 cores");
  }

  @Test
  void droppedPacketsAreSavedWithTheirReasons() throws Exception {
    Path in =
        capture(
            SYN.reply(),
            SYN,
            TestPacket.of(new byte[5]),
            SYN.withPayload(new byte[2000]).fragments(1000).getLast());
    Path drops = folder.resolve("drops.pcapng");

    assertThat(Cli.run("run test-gate --in %s --split 10.0.0.0/8 --drops %s", in, drops).code())
        .isZero();

    assertThat(Tools.tshark(drops, folder, "frame", "frame.comment", "frame.len"))
        .containsExactlyInAnyOrder("no-session\t54", "runt\t5", "fragment-timeout\t134");
    assertThat(Cli.run("run test-gate --in lan=%s --drops %<s", in).err()).contains("is an input");
  }

  @NetworkFunction(
      name = "test-stuck",
      ports = {"a", "b"})
  abstract static class Stuck {
    @OrphanPacketHandler
    void spin(Packet packet, Context context) {
      context.count("with \"quotes\"\nand a line");
      while (packet.isArp()) {
        packet.send(1);
      }
      packet.send(1);
    }
  }

  @Test
  void aHandlerThatNeverReturnsIsReportedWithItsStack() throws IOException {
    Cli run =
        Cli.fork(
            System.getProperty("java.class.path"),
            "run test-stuck --in a=%s",
            capture(TestPacket.arpRequest("10.0.0.1", "10.0.0.2")));

    assertThat(run.code()).isEqualTo(1);
    assertThat(run.err())
        .contains("has not returned", "Stuck.spin(OperatingTest.java:", "giving up");
  }

  @Test
  void metricsAreOnLoopbackAndKeepNamesAsText() throws Exception {
    Program program = new OperatingTest_Stuck_NFork();
    RunPlan plan =
        new RunPlan(
            program, program.declaration().settings(Map.of()), List.of("a", "b"), 1, 1, 0, 0);
    try (Metrics metrics = new Metrics("0");
        TrafficPorts ports =
            new TrafficPorts(BuiltInTraffic.plan(plan, 4, 0, 0), new WallClock(), 100, 0);
        Run run = Run.start(plan, ports, _ -> true)) {
      var _ = run.finish();
      metrics.listen();
      metrics.watch(run, null);

      try (InputStream in =
          URI.create("http://127.0.0.1:" + metrics.port() + "/metrics").toURL().openStream()) {
        assertThat(new String(in.readAllBytes(), UTF_8))
            .contains(
                "nfork_received_total{nf=\"test-stuck\"} 100.0",
                "nfork_counter{name=\"with \\\"quotes\\\"\\nand a line\",nf=\"test-stuck\"} 100.0");
      }
      assertThatThrownBy(() -> new Metrics("" + metrics.port()).listen())
          .isInstanceOf(UsageException.class)
          .hasMessageContaining("in use");
      assertThatThrownBy(() -> new Metrics("http")).hasMessageContaining("such as 9100");
    }
  }

  @Test
  void theStatusLineGivesRateDropsMissesAbortsPortsAndFill() {
    Summary summary =
        new Summary(
            "nf",
            2,
            5_000_000,
            0,
            Map.of("denied", 1500L),
            0,
            0,
            0,
            0,
            0,
            7,
            1,
            3,
            Map.of(),
            List.of(0L),
            List.of(
                new Summary.Port("lan", "eth0", "", 0, 5_000_000, 0, 0, 3),
                new Summary.Port("wan", "eth1", "no-carrier", 1, 0, 1200, 9, 0)),
            null,
            List.of());

    assertThat(new StatusLine().next(summary, List.of(new Summary.Table("macs", 1, 4))))
        .isEqualTo(
            "2.5M packets/s | dropped 1.5k (denied 1.5k) | missed 3 | aborts 7"
                + " | lan up, 5.0M in, 0 out | wan down, 0 in, 1.2k out | macs 25%");
  }

  @Test
  void benchAtAFixedRateGivesPercentiles() {
    Cli run = Cli.run("bench test-gate --rate 100k --seconds 0.2 --json -");

    assertThat(run.number("offeredMpps")).isEqualTo(0.1);
    assertThat(
            List.of(
                0.001, run.number("p50"), run.number("p99"), run.number("p999"), run.number("max")))
        .isSorted();
    assertThat(Cli.run("bench test-gate --rate fast").code()).isEqualTo(2);
  }
}

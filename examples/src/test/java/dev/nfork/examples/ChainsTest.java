package dev.nfork.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nfork.internal.fixtures.Cli;
import dev.nfork.internal.fixtures.CutCapture;
import dev.nfork.internal.fixtures.Tools;
import dev.nfork.testing.NfTester;
import dev.nfork.testing.Outcome;
import dev.nfork.testing.TestPacket;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
final class ChainsTest {
  private static final String EDGE = "policer,firewall,nat";

  @TempDir Path folder;

  private static List<String> randomNfs(Random random) {
    List<String> all = Shipped.names();
    return Stream.generate(
            () -> random.nextInt(3) == 0 ? "nat" : all.get(random.nextInt(all.size())))
        .limit(2 + random.nextInt(3))
        .toList();
  }

  private static String chainOf(List<String> nfs) {
    return IntStream.range(0, nfs.size())
        .mapToObj(i -> "s" + i + "=" + nfs.get(i))
        .collect(Collectors.joining(","));
  }

  /** A router with no way back to a NAT's address would make a loop, which only a chain cuts. */
  private static NfTester.Builder configured(NfTester.Builder builder, String prefix, String nf) {
    return switch (nf) {
      case "ipsec" ->
          builder
              .set(prefix + "outboundKey", "01".repeat(20))
              .set(prefix + "inboundKey", "02".repeat(20));
      case "router" ->
          builder.set(
              prefix + "routes", "10.0.0.0/8 lan, 203.0.113.1 lan, 0.0.0.0/0 wan, ::/0 wan");
      default -> builder;
    };
  }

  static IntStream seeds() {
    return IntStream.range(0, 16);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aChainEqualsItsNfsJoinedByCables(int seed) {
    Random random = new Random(seed * 7919L);
    List<String> nfs = seed == 0 ? List.of(EDGE.split(",", -1)) : randomNfs(random);
    NfTester.Builder builder = NfTester.named(chainOf(nfs));
    IntStream.range(0, nfs.size()).forEach(i -> configured(builder, "s" + i + ".", nfs.get(i)));
    List<Map.Entry<String, TestPacket>> coming = new ArrayList<>();
    AnyInputTest.samples()
        .forEach(packet -> coming.add(Map.entry(random.nextInt(4) == 0 ? "wan" : "lan", packet)));

    try (NfTester chain = builder.start();
        Cabled cabled =
            new Cabled(
                nfs.stream().map(nf -> configured(NfTester.named(nf), "", nf).start()).toList())) {
      for (int i = 0; i < coming.size() && i < 200; i++) {
        Map.Entry<String, TestPacket> next = coming.get(i);
        cabled.outputs.clear();
        cabled.receive(next.getKey(), next.getValue());
        List<Outcome> outcomes =
            new ArrayList<>(chain.receive(next.getKey(), List.of(next.getValue())));
        if (random.nextInt(20) == 0) {
          Duration time = Duration.ofMillis(1L << random.nextInt(18));
          cabled.advance(time);
          chain.advance(time);
        }
        outcomes.addAll(chain.takeNewPackets());

        assertThat(
                outcomes.stream()
                    .flatMap(
                        each -> each.ports().stream().map(port -> Map.entry(port, each.packet()))))
            .as("%s, packet %d: %s", nfs, i, next)
            .containsExactlyInAnyOrderElementsOf(cabled.outputs);
        for (Map.Entry<String, TestPacket> output : cabled.outputs) {
          answerTo(output.getValue())
              .filter(_ -> random.nextBoolean())
              .ifPresent(answer -> coming.add(Map.entry(output.getKey(), answer)));
        }
      }
      assertThat(chain.liveSets())
          .isEqualTo(cabled.stages.stream().mapToInt(NfTester::liveSets).sum());
    }
  }

  private static Optional<TestPacket> answerTo(TestPacket packet) {
    return packet.toString().matches(".*: (TCP|UDP).*")
        ? Optional.of(packet.reply())
        : Optional.empty();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5})
  void aChainPassesVerify(int seed) {
    String chain = seed == 0 ? EDGE : chainOf(randomNfs(new Random(seed * 104_729L)));

    for (String how :
        List.of(
            "--cores 2 --seeds 2 --seed 3",
            "--cores 8 --seeds 2",
            "--cores 2 --seeds 1 --threads --packets 3000")) {
      Cli run = Cli.run("verify %s %s", chain, how);
      assertThat(run.code()).as(run.out() + run.err()).isZero();
    }
  }

  private CutCapture samples() {
    return new CutCapture(folder, AnyInputTest.samples());
  }

  @Test
  void aCaptureCutInTwoGivesTheOutputOfOneRun() throws IOException {
    assertThat(samples().cutAt(14, EDGE, EDGE).frames()).isEqualTo(samples().whole(EDGE).frames());
  }

  /** {@code prads} parts a datagram's fragments, which the firewall needs together. */
  @ParameterizedTest
  @ValueSource(strings = {"policer,firewall,bridge", "prads,firewall", "dpi,policer,firewall"})
  void severalCoresGiveTheOutputOfOne(String chain) throws IOException {
    List<TestPacket> packets =
        IntStream.range(0, 60)
            .mapToObj(
                i ->
                    TestPacket.udp("10.0.0." + i, 1000 + i, "192.0.2.7", 53)
                        .withPayload(new byte[i % 2 * 3000]))
            .flatMap(packet -> packet.fragments(1514).stream())
            .toList();
    Path in = Tools.capture(folder.resolve("in.pcap"), packets);
    Path out = folder.resolve("out.pcap");

    Cli run = Cli.run("run %s --in lan=%s --out wan=%s --cores 4", chain, in, out);

    assertThat(run.out()).containsPattern("forwarded +" + packets.size() + "\n");
    assertThat(CutCapture.framesOf(out))
        .containsExactlyInAnyOrderElementsOf(CutCapture.framesOf(in));
  }

  @Test
  void aChangeIsForAllStagesOrNone() {
    TestPacket query = TestPacket.udp("10.0.0.1", 1234, "192.0.2.7", 53);
    try (NfTester nf = NfTester.named("firewall,nat").start()) {
      assertThatThrownBy(() -> nf.set(Map.of("firewall.rules", "deny", "nat.portsPerHost", "-1")))
          .hasMessageStartingWith("nat: portsPerHost must");
      assertThat(nf.receive("lan", query).ports()).containsExactly("wan");

      nf.set(Map.of("firewall.rules", "deny", "nat.portsPerHost", "1"));

      assertThat(nf.receive("lan", TestPacket.udp("10.0.0.2", 1, "192.0.2.7", 53)).dropReason())
          .isEqualTo("firewall.denied");
      assertThat(nf.counter("firewall.rules: deny")).isOne();
    }
  }

  @Test
  void aConfigFileNamesTheChainAndATraceFollowsIt() throws IOException {
    Path config =
        Files.writeString(
            folder.resolve("edge.properties"),
            "chain = fw=firewall, nat  # the edge\nnat.publicAddresses=198.51.100.1\n");
    Path in =
        Tools.capture(
            folder.resolve("in.pcap"), List.of(TestPacket.udp("10.0.0.1", 1, "192.0.2.7", 53)));

    Cli run = Cli.run("run --config %s --in lan=%s --trace 1", config, in);

    assertThat(run.out())
        .containsSubsequence("#1 in fw ", "#1 in nat ", "198.51.100.1.", "fw=firewall,nat ran");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "describe nat,nat | name each, as in first=nat,second=nat",
        "describe nat, | is no stage of a chain",
        "describe firewall,nta | did you mean 'nat'?",
        "bench firewall,nat --set tcpTimeout=1s | 'firewall.tcpTimeout' or 'nat.tcpTimeout'",
        "verify firewall,nat --set nat.mtu=1 | nat: mtu must be",
      })
  void aMistakeIsNamed(String command, String message) {
    Cli run = Cli.run("%s", command);

    assertThat(run.err()).contains(message);
    assertThat(run.code()).isEqualTo(2);
  }

  @Test
  void theOtherCommandsNameTheStages() {
    assertThat(Cli.run("describe %s", EDGE).out())
        .contains("Stage nat:", "nat.mappings (SharedMap)", "  policer.rate=12.5M");
    assertThat(Cli.run("rss %s --nic e810", EDGE).out())
        .contains(
            "policer needs hand-over as",
            "firewall needs hand-over for packets from wan, where nat",
            "nat needs no hand-over");
    assertThat(
            Cli.run(
                    "profile firewall,bridge --simulate --cores 8 --packets 4000 --set"
                        + " bridge.macs.refreshInterval=0")
                .out())
        .contains("bridge.macs: ", "--set bridge.macs.refreshInterval=");
    assertThat(
            Cli.run(
                    "tune firewall,nat --simulate --cores 2 --packets 500 --flows 64 --vary"
                        + " nat.udpTimeout=1s,2s")
                .code())
        .isZero();
  }
}

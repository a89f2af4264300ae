package dev.nfork.runtime.stored;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.fixtures.Cli;
import dev.nfork.internal.fixtures.CutCapture;
import dev.nfork.testing.TestPacket;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A run that is cut at any packet, saved and resumed. */
@Timeout(120)
final class CutRunTest {
  private static final int PACKETS = 300;

  @TempDir Path folder;

  private CutCapture traffic(Random random) {
    return new CutCapture(folder, Stream.generate(() -> packet(random)).limit(PACKETS).toList());
  }

  private static TestPacket packet(Random random) {
    int flow = (int) (40 * random.nextDouble() * random.nextDouble());
    TestPacket out =
        flow % 3 == 0
            ? TestPacket.udp(
                "fd00::" + flow % 7, 1000 + flow, "2001:db8::1:0:" + flow % 2, 50 + flow % 5)
            : TestPacket.udp(
                "10.0.0." + flow % 7,
                1000 + flow,
                flow % 2 == 0 ? "9.9.9.9" : "192.0.2.1",
                50 + flow % 5);
    byte[] payload = new byte[20 + random.nextInt(3)];
    random.nextBytes(payload);
    TestPacket packet = (random.nextBoolean() ? out : out.reply()).withPayload(payload);
    return flow % 4 == 0 ? packet.withVlan(7) : packet;
  }

  private static void assertBalanced(Cli run) {
    assertThat(
            Stream.of("total", "hosts", "slots", "tallies").map(name -> run.number("by-" + name)))
        .containsOnly(PACKETS + 1.0);
    assertThat(run.number("seat-lost")).isZero();
  }

  @Test
  void onOneCoreItGivesTheSameBytes() throws IOException {
    Random random = new Random(1);
    CutCapture capture = traffic(random);
    CutCapture.Result whole = capture.whole("ledger");

    for (int cut :
        IntStream.concat(IntStream.of(0, 1, PACKETS), random.ints(12, 2, PACKETS)).toArray()) {
      CutCapture.Result parts = capture.cutAt(cut, "ledger", "ledger");

      assertThat(parts.frames()).as("cut at %d", cut).isEqualTo(whole.frames());
      assertBalanced(parts.last());
    }
  }

  /** It was saved after the first 30 of these packets, in the format that it is named after. */
  @ParameterizedTest
  @ValueSource(strings = "ledger-1.state")
  void aStateOfEveryFormatGoesOnAsItsRunWouldHave(String file) throws IOException {
    CutCapture capture = traffic(new Random(1));
    Path state = Files.copy(Path.of("src/test/resources/states", file), folder.resolve("old"));
    Files.setPosixFilePermissions(state, PosixFilePermissions.fromString("rw-------"));
    List<String> whole = capture.whole("ledger").frames().getLast();

    CutCapture.Result rest = capture.run("ledger --state " + state, 30, PACKETS);

    assertBalanced(rest.last());
    assertThat(whole).endsWith(rest.frames().getLast().toArray(String[]::new));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
  void onOtherCoresAndCapacitiesNothingIsLostOrDoubled(int seed) throws IOException {
    Random random = new Random(seed);
    CutCapture capture = traffic(random);
    CutCapture.Result whole = capture.whole("ledger");
    int cut = random.nextInt(1, PACKETS);

    CutCapture.Result parts =
        capture.cutAt(
            cut,
            "ledger --cores " + (1 + seed % 4),
            "ledger --cores %d --set hosts.capacity=%d --set seats.groupSize=%d --set packetSet.capacity=%d"
                .formatted(
                    1 + random.nextInt(5),
                    100 + random.nextInt(300),
                    64 << random.nextInt(2),
                    200 + random.nextInt(900)));

    assertBalanced(parts.last());
    assertThat(ofSetsAlone(parts)).isEqualTo(ofSetsAlone(whole));
    Cli rows = Cli.run("show ledger packetSet --state %s", folder.resolve("state"));
    assertThat(parts.last().number("seats"))
        .as("one each, and the init handler's")
        .isEqualTo((double) rows.out().lines().count() + 1);
    assertThat(rows.out().lines().map(row -> row.replaceAll(".* seat=(\\d+).*", "$1")))
        .doesNotHaveDuplicates();
  }

  /** What does not depend on the order of the cores' transactions. */
  private static List<String> ofSetsAlone(CutCapture.Result result) {
    return result.frames().stream()
        .flatMap(List::stream)
        .map(record -> TestPacket.of(HexFormat.of().parseHex(record.substring(32))))
        .map(
            packet ->
                packet.srcIp()
                    + " "
                    + packet.srcPort()
                    + " "
                    + HexFormat.of().formatHex(packet.payload(), 0, 8))
        .toList();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void whatIsResumedMatchesItsSerialReplay(int seed) {
    Random random = new Random(seed);
    CutCapture capture = traffic(random);
    int cut = random.nextInt(50, PACKETS - 50);
    Path state = folder.resolve("state");
    assertThat(
            Cli.run(
                    "run ledger --cores %d --in lan=%s --state %s",
                    seed, capture.write(0, cut), state)
                .code())
        .isZero();

    Cli run =
        Cli.run(
            "verify ledger --cores %d --seeds 3 --in lan=%s --state %s --json -",
            8 - 2 * seed, capture.write(cut, PACKETS), state);

    assertThat(run.code()).as(run.err()).isZero();
    assertThat(run.number("by-total")).isEqualTo(3 * (PACKETS + 1));
  }
}

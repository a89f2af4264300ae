package dev.nfork.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.fixtures.Cli;
import dev.nfork.internal.fixtures.CutCapture;
import dev.nfork.internal.fixtures.Tools;
import dev.nfork.testing.TestPacket;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The shipped NFs, stopped and started again. */
@Timeout(120)
final class SavedStateTest {
  @TempDir Path folder;

  static List<String> shipped() {
    return Shipped.names();
  }

  @ParameterizedTest
  @MethodSource("shipped")
  void aCaptureCutInTwoGivesTheOutputOfOneRun(String nf) throws IOException {
    List<TestPacket> packets = new ArrayList<>(AnyInputTest.samples());
    packets.addAll(AnyInputTest.samples());
    CutCapture capture = new CutCapture(folder, packets);
    // Its sequence numbers jump, so only its verdicts are the same.
    boolean isIpsec = nf.equals("ipsec");
    String arguments =
        nf
            + (isIpsec
                ? " --set outboundKey=" + "01".repeat(20) + " --set inboundKey=" + "02".repeat(20)
                : "");
    UnaryOperator<List<List<String>>> compared =
        ports ->
            ports.stream()
                .map(
                    frames ->
                        frames.stream()
                            .map(frame -> isIpsec ? frame.substring(0, 32) : frame)
                            .toList())
                .toList();
    List<List<String>> whole = compared.apply(capture.whole(arguments).frames());

    // The 14th is a first fragment.
    for (int cut :
        IntStream.concat(IntStream.of(14), new Random(nf.hashCode()).ints(3, 1, packets.size()))
            .toArray()) {
      assertThat(compared.apply(capture.cutAt(cut, arguments, arguments).frames()))
          .as("cut at %d", cut)
          .isEqualTo(whole);
    }
  }

  /** Each was saved after {@code lan} had sent one query, in the format that it is named after. */
  @ParameterizedTest
  @CsvSource({
    "firewall-1.state, firewall, 10.0.0.1, 5000",
    "nat-1.state, nat, 203.0.113.1, 2009",
  })
  void aStateOfEveryFormatStillOpens(String file, String nf, String address, int port)
      throws Exception {
    Path state = Files.copy(Path.of("src/test/resources/states", file), folder.resolve("state"));
    Files.setPosixFilePermissions(state, PosixFilePermissions.fromString("rw-------"));
    TestPacket answer = TestPacket.udp("198.51.100.7", 53, address, port);
    Path capture =
        Tools.capture(
            folder.resolve("in.pcap"),
            List.of(answer, TestPacket.udp("198.51.100.7", 53, address, port - 1)));

    Cli run =
        Cli.run(
            "run %s --in wan=%s --state %s --out lan=%s --json -%s",
            nf,
            capture,
            state,
            folder.resolve("out.pcap"),
            nf.equals("nat") ? " --set firstPort=2000 --set lastPort=2009" : "");

    assertThat(run.err()).doesNotContain("warning");
    assertThat(Tools.tshark(folder.resolve("out.pcap"), folder, "udp", "ip.dst", "udp.dstport"))
        .containsExactly("10.0.0.1\t5000");
  }
}

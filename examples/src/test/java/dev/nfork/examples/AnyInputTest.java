package dev.nfork.examples;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.Tcp;
import dev.nfork.internal.fixtures.Cli;
import dev.nfork.internal.fixtures.Tools;
import dev.nfork.testing.TestPacket;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** No frame, however odd, makes a shipped NF's handler fail. */
final class AnyInputTest {
  @TempDir Path folder;

  private static Cli runChecked(String nf, Path capture) {
    Cli run =
        Cli.run(
            "run %s --in %s --split 10.0.0.0/8,192.168.0.0/16,172.16.0.0/12,2001:db8::/64 --alerts"
                + " /dev/null --json -%s",
            nf,
            capture,
            nf.equals("ipsec")
                ? " --set outboundKey=" + "01".repeat(20) + " --set inboundKey=" + "02".repeat(20)
                : "");
    assertThat(run.out() + run.err()).as(nf).doesNotContain("handler-error", "Exception");
    return run;
  }

  @TestFactory
  Stream<DynamicTest> cutAndBentFrames() {
    Random random = new Random(1);
    List<TestPacket> frames = new ArrayList<>();
    for (TestPacket sample : samples()) {
      for (int i = 0; i < 250; i++) {
        byte[] bytes =
            i % 5 == 0
                ? Arrays.copyOf(sample.bytes(), random.nextInt(sample.length()))
                : sample.bytes();
        for (int bends = random.nextInt(3); bends > 0 && bytes.length > 0; bends--) {
          bytes[random.nextInt(bytes.length)] =
              (byte) random.nextInt(random.nextBoolean() ? 64 : 256);
        }
        frames.add(TestPacket.of(bytes));
      }
    }
    Collections.shuffle(frames, random);
    Path capture = Tools.capture(folder.resolve("bent.pcap"), frames);
    return Shipped.names().stream()
        .map(
            nf ->
                DynamicTest.dynamicTest(
                    nf,
                    () ->
                        assertThat(runChecked(nf, capture).number("received"))
                            .isEqualTo(frames.size())));
  }

  static List<TestPacket> samples() {
    List<TestPacket> samples =
        new ArrayList<>(List.of(TestPacket.arpRequest("10.0.0.1", "10.0.0.2")));
    List<String> payloads =
        List.of(
            "GET /a HTTP/1.1\r\nHost: a\r\nCookie: sessionid=12345678\r\n\r\n",
            "HTTP/1.1 200 OK\r\nCache-Control: max-age=9\r\nContent-Length: 1\r\n\r\na",
            "\0\1\201\200\0\1\0\1\0\0\0\0\1a\0\0\1\0\1\300\14\0\1\0\1\0\0\0\1\0\4\1\2\3\4",
            "\26\3\1\0\100\1\0\0\74\3\3" + "\0".repeat(33) + "\0\2\0\0\1\0\0\12\0\0\0\6\0\4\0\0\1a",
            "SSH-2.0-x\r\n");
    for (List<String> ends :
        List.of(
            List.of("10.0.0.1", "192.0.2.100"),
            List.of("10.0.0.1", "203.0.113.1"),
            List.of("2001:db8::1", "2001:db8:1::1"))) {
      TestPacket tcp = TestPacket.tcp(ends.getFirst(), 1024, ends.getLast(), 80);
      TestPacket udp = TestPacket.udp(ends.getFirst(), 1024, ends.getLast(), 53);
      for (TestPacket packet :
          List.of(
              tcp.withFlags(Tcp.SYN),
              udp.withVlan(1),
              TestPacket.echoRequest(ends.getFirst(), ends.getLast(), 1))) {
        samples.addAll(
            List.of(
                packet,
                packet.reply(),
                packet.icmpError(ends.getLast(), 3, 3),
                packet.reply().icmpError(ends.getFirst(), 3, 3)));
      }
      samples.addAll(udp.reply().withPayload(new byte[1800]).fragments(1514));
      for (String payload : payloads) {
        byte[] bytes = payload.getBytes(ISO_8859_1);
        samples.addAll(
            List.of(
                tcp.withSequence(1).withPayload(bytes),
                tcp.reply().withSequence(1).withPayload(bytes),
                udp.reply().withPayload(bytes)));
      }
    }
    return samples;
  }

  /**
   * With {@code -Dnfork.captures=FOLDER}: a MANIFEST.tsv there gives each file's path first, and
   * its packets fourth.
   */
  @TestFactory
  Stream<DynamicTest> aFolderOfCaptures() throws IOException {
    String property = System.getProperty("nfork.captures", "");
    List<String> rows =
        property.isEmpty() ? List.of() : Files.readAllLines(Path.of(property, "MANIFEST.tsv"));
    return rows.stream()
        .skip(1)
        .map(row -> row.split("\t", -1))
        .map(
            row ->
                DynamicTest.dynamicTest(
                    row[0],
                    () -> {
                      for (String nf : Shipped.names()) {
                        Cli run = runChecked(nf, Path.of(property, row[0]));
                        if (run.code() == 0) {
                          assertThat(run.number("received")).isEqualTo(Double.parseDouble(row[3]));
                        } else {
                          assertThat(row[1] + " " + row[2])
                              .as(run.err())
                              .doesNotMatch(
                                  "(nsec)?pcap\\S* (ether|linux-sll.*|rawip.*|null|per-packet)");
                          assertThat(run.err()).containsPattern("link type \\w|snoop file");
                        }
                      }
                    }));
  }
}

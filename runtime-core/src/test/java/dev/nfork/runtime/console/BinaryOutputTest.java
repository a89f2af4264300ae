package dev.nfork.runtime.console;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.fixtures.Cli;
import dev.nfork.internal.fixtures.Tools;
import dev.nfork.testing.NfTester;
import dev.nfork.testing.TestPacket;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

final class BinaryOutputTest {
  @TempDir Path folder;

  private static TestPacket carrying(byte[] payload) {
    return TestPacket.udp("10.0.0.1", 1, "192.0.2.1", 2).withPayload(payload);
  }

  private static TestPacket carrying(String payload) {
    return carrying(payload.getBytes(ISO_8859_1));
  }

  private Path run(List<TestPacket> packets, String output, String options) {
    Path file = folder.resolve(output);
    Cli run =
        Cli.run(
            "run test-exporter --in lan=%s --file %s=%s %s",
            Tools.capture(folder.resolve("in.pcap"), packets), output, file, options);
    assertThat(run.code()).as(run.err()).isZero();
    return file;
  }

  @Test
  void tsharkReadsTheIpfixOfSeveralCores() throws Exception {
    List<TestPacket> packets = new ArrayList<>();
    for (int host = 1; host <= 40; host++) {
      packets.addAll(
          Collections.nCopies(host, TestPacket.tcp("10.0.0." + host, 1000, "192.0.2.1", 80)));
    }
    Collections.shuffle(packets, new Random(1));

    Path file = run(packets, "flows", "--cores 3");

    assertThat(Tools.tshark(file, folder, "cflow.srcaddr", "cflow.srcaddr", "cflow.packets"))
        .containsExactlyInAnyOrderElementsOf(
            IntStream.rangeClosed(1, 40).mapToObj(host -> "10.0.0." + host + "\t" + host).toList());
  }

  @Test
  void standardOutputGetsNothingButTheRecords() throws Exception {
    Path capture =
        Tools.capture(folder.resolve("in.pcap"), List.of(carrying(" a"), carrying(" b")));

    Cli run =
        Cli.fork(
            System.getProperty("java.class.path"),
            "run test-exporter --in lan=%s --file payloads=-",
            capture);

    assertThat(run.out()).isEqualTo("ab");
    assertThat(run.err()).containsPattern("received +2");
  }

  @Test
  void bytesAreWrittenAsTheyWereAtTheCallAndOnlyOnCommit() {
    try (NfTester nf = NfTester.of(Exporter.class).start()) {
      nf.receive("lan", List.of(carrying(" a\0\377"), carrying("!lost"), carrying(" \r\nb")));

      assertThat(nf.dropped("handler-error")).isOne();
      assertThat(nf.outputBytes("payloads")).asString(ISO_8859_1).isEqualTo("a\0\377\r\nb");
      assertThat(nf.outputBytes("flows")).hasSize(32);
      assertThat(nf.output("payloads")).isEmpty();
    }
  }

  @Test
  void aFileGetsEveryByteAndNoOtherEvenOfASecret() {
    Random random = new Random(2);
    List<TestPacket> packets = new ArrayList<>(List.of(carrying(" sesame-sesame")));
    ByteArrayOutputStream expected = new ByteArrayOutputStream();
    expected.writeBytes("sesame-sesame".getBytes(ISO_8859_1));
    for (int i = 0; i < 300; i++) {
      byte[] payload = new byte[2 + random.nextInt(1400)];
      random.nextBytes(payload);
      payload[0] = 0;
      packets.add(carrying(payload));
      expected.writeBytes(Arrays.copyOfRange(payload, 1, payload.length));
    }

    assertThat(run(packets, "payloads", "--set key=sesame-sesame"))
        .hasBinaryContent(expected.toByteArray());
  }
}

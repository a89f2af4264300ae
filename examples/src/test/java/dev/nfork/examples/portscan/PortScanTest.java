package dev.nfork.examples.portscan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.Tcp;
import dev.nfork.testing.NfTester;
import dev.nfork.testing.TestPacket;
import java.time.Duration;
import java.util.stream.IntStream;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PortScanTest {
  @AutoClose private final NfTester nf = NfTester.of(PortScan.class).start();

  private TestPacket ask(String server, int port) {
    TestPacket syn =
        TestPacket.tcp(server.contains(":") ? "fd00::9" : "10.0.0.9", 4000, server, port)
            .withFlags(Tcp.SYN);
    assertThat(nf.receive("lan", syn).ports()).containsExactly("wan");
    return syn;
  }

  private void contact(int port, int answer) {
    nf.receive("wan", ask("192.0.2.1", port).reply().withFlags(answer | Tcp.ACK));
  }

  @Test
  void theFourthRefusalMakesAScannerOnce() {
    IntStream.rangeClosed(1, 3).forEach(port -> contact(port, Tcp.RST));
    assertThat(nf.alerts("port-scan")).isEmpty();
    IntStream.rangeClosed(4, 300).forEach(port -> contact(port, Tcp.RST));
    assertThat(nf.alerts("port-scan"))
        .singleElement()
        .asInstanceOf(InstanceOfAssertFactories.MAP)
        .containsEntry("scanner", "10.0.0.9")
        .containsEntry("failures", 4L);
  }

  @Test
  void aSuccessCancelsAFailureAndARepeatedContactCountsOnce() {
    for (int i = 0; i < 20; i++) {
      contact(1, Tcp.RST);
      contact(100 + i, Tcp.SYN);
      contact(200 + i, Tcp.RST);
    }
    nf.exit();
    assertThat(nf.alerts("port-scan")).isEmpty();
  }

  @Test
  void silenceFailsAfterFiveSecondsWithNoFurtherPacket() {
    IntStream.rangeClosed(1, 4).forEach(host -> ask("2001:db8::" + host, 22));
    nf.advance(Duration.ofMillis(4900));
    assertThat(nf.alerts("port-scan")).isEmpty();
    nf.advance(Duration.ofMillis(200));
    assertThat(nf.alerts("port-scan")).hasSize(1);
  }

  @Test
  void silenceFailsAtExit() {
    IntStream.rangeClosed(1, 4).forEach(port -> ask("192.0.2.1", port));
    nf.exit();
    assertThat(nf.alerts("port-scan")).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({"29, 1", "31, 0"})
  void aHostIsRememberedForHalfAnHour(int minutes, int alerts) {
    for (int port = 1; port <= 4; port++) {
      ask("192.0.2.1", port);
      nf.advance(Duration.ofMinutes(minutes));
    }
    assertThat(nf.alerts("port-scan")).hasSize(alerts);
  }
}

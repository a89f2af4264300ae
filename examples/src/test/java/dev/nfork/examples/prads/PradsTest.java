package dev.nfork.examples.prads;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.Tcp;
import dev.nfork.testing.NfTester;
import dev.nfork.testing.TestPacket;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class PradsTest {
  @Test
  void listsHostsAndOnlyTheServicesThatAnswered() {
    try (NfTester nf = NfTester.of(Prads.class).start()) {
      TestPacket open =
          TestPacket.tcp("10.0.0.1", 4000, "10.0.0.2", 22)
              .withMacs("02:00:00:00:00:01", "02:00:00:00:00:02")
              .withTtl(128)
              .withFlags(Tcp.SYN);
      TestPacket closed = TestPacket.tcp("10.0.0.3", 4000, "10.0.0.2", 23).withFlags(Tcp.SYN);
      TestPacket query = TestPacket.udp("fd00::1", 4000, "fd00::2", 53);
      nf.receive(
          "lan",
          List.of(
              open,
              closed,
              query,
              TestPacket.udp("10.0.0.1", 4000, "10.0.0.77", 53),
              TestPacket.arpRequest("10.0.0.4", "10.0.0.78")));
      nf.receive(
          "wan",
          List.of(
              open.reply().withFlags(Tcp.SYN | Tcp.ACK),
              closed.reply().withFlags(Tcp.RST | Tcp.ACK),
              query.reply()));

      assertThat(nf.alerts("host"))
          .extracting(host -> host.get("address"))
          .containsExactlyInAnyOrder(
              "10.0.0.1", "10.0.0.2", "10.0.0.3", "10.0.0.4", "fd00::1", "fd00::2");
      assertThat(nf.alerts("service"))
          .extracting(
              service ->
                  service.get("address")
                      + " "
                      + service.get("protocol")
                      + " "
                      + service.get("port"))
          .containsExactly("10.0.0.2 tcp 22", "fd00::2 udp 53");
      nf.advance(Duration.ofMinutes(5));
      assertThat(nf.output("inventory"))
          .hasSize(8)
          .anyMatch(
              line ->
                  line.contains("\"10.0.0.1\",\"mac\":\"02:00:00:00:00:01\",\"os\":\"windows\""));
      nf.exit();
      assertThat(nf.output("inventory").getLast()).startsWith("{\"sessions\":4,\"packets\":7,");
    }
  }
}

package dev.nfork.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nfork.Tcp;
import dev.nfork.examples.firewall.Firewall;
import dev.nfork.examples.loadbalancer.LoadBalancer;
import dev.nfork.examples.policer.Policer;
import dev.nfork.testing.NfTester;
import dev.nfork.testing.TestPacket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a change means for the traffic that the firewall, the policer and the balancer carry. */
final class LiveChangesTest {
  @TempDir Path folder;

  @Test
  void aNewRuleStopsNewSessionsAndNoOpenOne() {
    try (NfTester nf = NfTester.of(Firewall.class).start()) {
      TestPacket open = TestPacket.udp("10.0.0.1", 1, "192.0.2.1", 53);
      TestPacket inbound = TestPacket.udp("192.0.2.5", 5, "10.0.0.1", 22);
      nf.receive("lan", open);
      assertThat(nf.receive("wan", inbound).dropReason()).isEqualTo("no-session");

      nf.set(Map.of("rules", "deny udp port 53", "inboundRules", "allow udp port 22"));

      assertThat(nf.receive("lan", open).ports()).containsExactly("wan");
      assertThat(nf.receive("wan", open.reply()).ports()).containsExactly("lan");
      assertThat(nf.receive("lan", TestPacket.udp("10.0.0.1", 2, "192.0.2.1", 53)).dropReason())
          .isEqualTo("denied");
      assertThat(nf.receive("wan", inbound).ports()).containsExactly("lan");
      assertThat(nf.counter("rules: deny udp port 53")).isOne();
    }
  }

  private static long passed(NfTester policer) {
    TestPacket packet = TestPacket.udp("192.0.2.1", 1, "10.0.0.1", 2).withPayload(new byte[58]);
    return policer.receive("wan", Collections.nCopies(100, packet)).stream()
        .filter(outcome -> outcome.dropReason() == null)
        .count();
  }

  @Test
  void thePolicerOwesNoMoreThanItsNewBurst() {
    try (NfTester nf = NfTester.of(Policer.class).set("rate", "100").set("burst", "5000").start()) {
      assertThat(passed(nf)).isEqualTo(50);

      nf.set(Map.of("rate", "300", "burst", "1000"));

      nf.advance(Duration.ofSeconds(1));
      assertThat(passed(nf)).isEqualTo(3);
      nf.advance(Duration.ofSeconds(9));
      assertThat(passed(nf)).isEqualTo(10);
      assertThatThrownBy(() -> nf.set("rate", "0")).hasMessageContaining("rate must be positive");
    }
  }

  private static List<String> backendsOf(NfTester nf, int firstPort, int flags) {
    return IntStream.range(firstPort, firstPort + 60)
        .mapToObj(
            port ->
                nf.receive(
                        "wan",
                        TestPacket.tcp("198.51.100.1", port, "192.0.2.100", 80).withFlags(flags))
                    .packet()
                    .dstIp())
        .toList();
  }

  @Test
  void aRemovedBackendDrainsAlsoAcrossARestart() {
    Path state = folder.resolve("state");
    List<String> before;
    try (NfTester nf = NfTester.of(LoadBalancer.class).start()) {
      before = backendsOf(nf, 1000, Tcp.SYN);
      assertThat(before).contains("10.1.0.1", "10.1.0.2", "10.1.0.3");

      nf.set("backends", "10.0.0.9,10.1.0.2,10.1.0.3,10.1.0.4,10.1.0.5");

      assertThat(backendsOf(nf, 1000, Tcp.ACK)).isEqualTo(before);
      assertThat(backendsOf(nf, 2000, Tcp.SYN))
          .doesNotContain("10.1.0.1")
          .contains("10.0.0.9", "10.1.0.5");
      assertThatThrownBy(() -> nf.set("backends", "")).hasMessageContaining("1 to 1024");
      nf.save(state);
    }
    try (NfTester nf =
        NfTester.of(LoadBalancer.class).set("backends", "10.1.0.3").state(state).start()) {
      nf.advance(Duration.ofSeconds(2));
      assertThat(backendsOf(nf, 1000, Tcp.ACK)).isEqualTo(before);
      assertThat(backendsOf(nf, 1000, Tcp.SYN))
          .as("new connections from the same ports")
          .containsOnly("10.1.0.3");
      assertThat(nf.counter("handler-error")).isZero();
    }
  }
}

package dev.nfork.examples.antiddos;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.testing.NfTester;
import dev.nfork.testing.Outcome;
import dev.nfork.testing.TestPacket;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class AntiDdosTest {
  @AutoClose private final NfTester nf = NfTester.of(AntiDdos.class).set("minFlows", "5").start();

  private Outcome segment(int flow) {
    return nf.receive("wan", TestPacket.tcp("192.0.2.7", 1000 + flow, "10.0.0.1", 80));
  }

  @Test
  void judgesFromMinFlowsOnAndRecoversWhenTheFloodExpires() {
    for (int flow = 1; flow < 5; flow++) {
      assertThat(segment(flow).ports()).containsExactly("lan");
    }
    assertThat(segment(5).dropReason()).isEqualTo("attack");
    assertThat(segment(1).ports()).containsExactly("lan");
    nf.advance(Duration.ofSeconds(6));
    assertThat(segment(6).ports()).containsExactly("lan");
  }

  @Test
  void flowsThatGoOnAreNoAttack() {
    for (int flow = 0; flow < 50; flow++) {
      assertThat(segment(flow).ports()).containsExactly("lan");
      assertThat(segment(flow).ports()).containsExactly("lan");
    }
  }

  @Test
  void passesWhatItDoesNotJudge() {
    TestPacket udp = TestPacket.udp("192.0.2.7", 53, "10.0.0.1", 53);
    assertThat(nf.receive("wan", udp).ports()).containsExactly("lan");
    assertThat(nf.receive("lan", udp.reply()).ports()).containsExactly("wan");
  }
}

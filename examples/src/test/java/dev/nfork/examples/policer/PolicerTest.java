package dev.nfork.examples.policer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.testing.NfTester;
import dev.nfork.testing.Outcome;
import dev.nfork.testing.TestPacket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

final class PolicerTest {
  private static TestPacket frame(String to, int bytes) {
    return TestPacket.udp("192.0.2.1", 1, to, 2)
        .withPayload(new byte[bytes - (to.contains(":") ? 62 : 42)]);
  }

  @AutoClose
  final NfTester nf =
      NfTester.of(Policer.class)
          .set("rate", "1000")
          .set("burst", "3000")
          .set("packetSet.capacity", "2")
          .start();

  @Test
  void aBucketStartsFullAndADropCostsNothing() {
    assertThat(
            nf.receive(
                "wan",
                Stream.of(1400, 1400, 1400, 200, 60)
                    .map(bytes -> frame("10.0.0.1", bytes))
                    .toList()))
        .map(Outcome::dropReason)
        .containsExactly(null, null, "over-rate", null, "over-rate");
    assertThat(nf.receive("wan", frame("10.0.0.2", 1400)).ports()).containsExactly("lan");
    assertThat(nf.receive("lan", frame("10.0.0.1", 1400)).ports()).containsExactly("wan");
    assertThat(nf.receive("wan", TestPacket.arpRequest("10.0.0.9", "10.0.0.1")).ports())
        .containsExactly("lan");
    assertThat(nf.stateOf(Policer.Bucket.class, "wan", frame("10.0.0.1", 60)).missingTokens)
        .isEqualTo(3_000_000_000_000L);
  }

  @Test
  void overAnyTimeItPassesAtMostBurstPlusRateTimesThat() {
    Random random = new Random(1);
    List<long[]> passed = new ArrayList<>();
    long millis = 0;
    for (int i = 0; i < 2000; i++) {
      long gap = random.nextInt(100) == 0 ? 20_000 : random.nextInt(200);
      nf.advance(Duration.ofMillis(gap));
      millis += gap;
      int bytes = 60 + random.nextInt(1400);
      if (nf.receive("wan", frame("10.0.0.1", bytes)).dropReason() == null) {
        passed.add(new long[] {millis, bytes});
      }
    }
    long tightest = Long.MAX_VALUE;
    for (int first = 0; first < passed.size(); first++) {
      long sum = 0;
      for (long[] last : passed.subList(first, passed.size())) {
        sum += last[1];
        tightest = Math.min(tightest, 3000 + last[0] - passed.get(first)[0] - sum);
      }
    }
    assertThat(tightest).isBetween(0L, 10L);
  }

  @Test
  void aFullTableServesWhatItHasAndRecovers() {
    assertThat(
            nf.receive(
                "wan", Stream.of(1, 2, 3, 1).map(host -> frame("10.0.0." + host, 60)).toList()))
        .map(Outcome::dropReason)
        .containsExactly(null, null, "table-full", null);

    nf.advance(Duration.ofSeconds(13));
    assertThat(nf.receive("wan", frame("10.0.0.3", 60)).dropReason()).isNull();
  }
}

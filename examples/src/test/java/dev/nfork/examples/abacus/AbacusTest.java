package dev.nfork.examples.abacus;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.Tcp;
import dev.nfork.testing.NfTester;
import dev.nfork.testing.TestPacket;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AbacusTest {
  private static final TestPacket SEGMENT = TestPacket.tcp("10.0.0.1", 4000, "192.0.2.1", 80);

  @AutoClose private final NfTester nf = NfTester.of(Abacus.class).start();

  @Test
  void dataSmuggledInARetransmissionIsBilledAndAnAlert() {
    nf.receive("lan", SEGMENT.withSequence(1).withPayload("honest"));
    nf.receive("lan", SEGMENT.withSequence(1).withPayload("honest"));
    nf.receive("lan", SEGMENT.withSequence(6).withPayload("\0"));
    assertThat(nf.alerts("altered-retransmission")).as("a true copy, and a keep-alive").isEmpty();
    nf.receive("lan", SEGMENT.withSequence(3).withPayload("nesX"));
    nf.receive("wan", SEGMENT.reply().withSequence(1).withPayload("ok"));
    nf.exit();
    assertThat(nf.alerts("altered-retransmission")).hasSize(1);
    assertThat(nf.output("bills"))
        .singleElement()
        .asString()
        .endsWith("\"sent\":10,\"received\":2}");
  }

  /** Pieces overlap, repeat and come out of order, as sequence numbers wrap. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void eachByteIsBilledOnce(int seed) {
    Random random = new Random(seed);
    byte[] stream = new byte[100_000];
    random.nextBytes(stream);
    BitSet seen = new BitSet();
    nf.receive("lan", SEGMENT.withFlags(Tcp.SYN).withSequence(-50_001));
    for (int front = 0; front < stream.length - 4000; front += 100) {
      int from = front + random.nextInt(2000);
      int to = from + 2 + random.nextInt(1000);
      seen.set(from, to);
      nf.receive(
          "lan",
          SEGMENT.withSequence(from - 50_000).withPayload(Arrays.copyOfRange(stream, from, to)));
    }
    assertThat(nf.counter("billed-bytes")).isEqualTo(seen.cardinality());
    assertThat(nf.alerts("altered-retransmission")).isEmpty();
  }
}

package dev.nfork.internal.host;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.host.Claims.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** Two sets of claims in one process see each other as two processes would. */
@EnabledOnOs(OS.LINUX)
final class ClaimsTest {
  private static final long PID = ProcessHandle.current().pid();

  /** In a PCI domain that no machine has, and apart from that of any other run of this test. */
  private static final long NUMBER = 0xFFF0_0000_0000L >>> 10 | PID << 2;

  @Test
  void othersSeeAClaimUntilItIsGivenUp() {
    try (Claims second = new Claims(Kind.PCI_DEVICE)) {
      try (Claims first = new Claims(Kind.PCI_DEVICE)) {
        first.take(NUMBER);
        first.take(NUMBER + 1);
        first.release(NUMBER + 1);

        assertThat(first.otherHolders(NUMBER)).isEmpty();
        assertThat(second.otherHolders(NUMBER)).containsExactly(PID);
        assertThat(second.otherHolders(NUMBER + 1)).isEmpty();
        assertThat(second.otherHolders(NUMBER - 1)).isEmpty();

        second.take(NUMBER);
        assertThat(first.otherHolders(NUMBER)).as("a successor joins").containsExactly(PID);
      }
      assertThat(second.otherHolders(NUMBER)).isEmpty();
    }
  }

  @Test
  void withNoCpuFreeARunWarns() {
    List<Pinning> runs = new ArrayList<>();
    try {
      do {
        runs.add(new Pinning(1, Set.of()));
      } while (runs.getLast().warning(0).isEmpty() && runs.size() <= 1024);

      assertThat(runs.getLast().warning(0).orElseThrow()).contains("share CPU", "--cores");
    } finally {
      runs.forEach(Pinning::close);
    }
  }
}

package dev.nfork.runtime.change;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nfork.AggregateState;
import dev.nfork.Bytes;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.Setting;
import dev.nfork.State;
import dev.nfork.state.SharedVector;
import dev.nfork.testing.NfTester;
import dev.nfork.testing.Outcome;
import dev.nfork.testing.TestPacket;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

final class LiveSettingsTest {
  private static final TestPacket PACKET = TestPacket.udp("10.0.0.1", 1, "192.0.2.1", 2);

  @AutoClose
  private final NfTester nf = NfTester.of(Tariff.class).set("token", "first-secret").start();

  private String seen() {
    return nf.call(
        Tariff.class,
        it ->
            List.of(it.price(), it.share(), it.open(), it.names(), it.derived().get().price())
                .toString());
  }

  private void seconds(int count) {
    nf.advance(Duration.ofSeconds(count));
  }

  private boolean hasReceipt(int key) {
    return nf.call(Tariff.class, it -> it.receipts().get(key) != null);
  }

  @Test
  void theReloadHandlerRunsAfterInitAndOncePerChangeWithItsEffects() {
    nf.set(Map.of("price", "3", "share", "0.25", "open", "no", "names", "c"));

    assertThat(seen()).isEqualTo("[3, 0.25, false, [c], 3]");
    assertThat(nf.log()).containsExactly("init", "reload 8 (secret)", "reload 3 (secret)");
    assertThat(nf.counter("reloads")).isEqualTo(2);
    assertThat(nf.takeNewPackets())
        .extracting(Outcome::ports)
        .containsExactly(List.of("wan"), List.of("wan"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          price             | 13     | 13 is unlucky with (secret)
          price             | 17     | broken by (secret)
          price             | dear   | 'dear' is not a whole number
          pin               | hunter | setting pin: the secret value is not
          floor             | 2      | floor is fixed while the NF runs; to change it, start a new process with --take-over
          receipts.capacity | 5      | --take-over
          prize             | 1      | did you mean 'price'
          """)
  void aRefusedChangeLeavesNoTrace(String name, String value, String why) {
    String before = seen();
    nf.takeNewPackets();

    assertThatThrownBy(() -> nf.set(Map.of("share", "0.1", "token", "second-secret", name, value)))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(why)
        .hasMessageNotContainingAny("-secret", "hunter");

    assertThat(seen()).isEqualTo(before);
    assertThat(nf.counter("reloads")).isOne();
    assertThat(nf.takeNewPackets()).isEmpty();
    nf.set("price", "4");
    assertThat(seen()).isEqualTo("[4, 0.5, true, [a, b], 4]");
  }

  @Test
  void aFixedSettingMayBeGivenTheValueThatItHas() {
    nf.set(Map.of("floor", "0x1", "price", "2"));

    assertThat(seen()).startsWith("[2,");
  }

  @Test
  void aDerivedTimeoutFollowsAndReachesTheEntriesThatHadIt() {
    var _ =
        nf.call(
            Tariff.class,
            it ->
                it.receipts().put(1) != null
                    && it.receipts().put(2) != null
                    && it.receipts().refresh(2, Duration.ofSeconds(70)));
    seconds(5);

    nf.set("price", "1");

    seconds(4);
    assertThat(hasReceipt(1)).isTrue();
    seconds(1);
    assertThat(hasReceipt(1)).isFalse();
    assertThat(hasReceipt(2)).as("it has its own timeout").isTrue();
    int room =
        nf.call(
            Tariff.class,
            it ->
                (int)
                    IntStream.range(2, 500).filter(key -> it.receipts().put(key) != null).count());
    assertThat(room).as("the capacity of the launch").isEqualTo(108);
  }

  @Test
  void aGivenTimeoutIsNoLongerDerived() {
    nf.set("receipts.timeout", "never");
    var _ = nf.call(Tariff.class, it -> it.receipts().put(1) != null);
    nf.set("price", "1");
    seconds(1000);
    assertThat(hasReceipt(1)).isTrue();

    nf.set("receipts.timeout", "3s");
    seconds(2);
    assertThat(hasReceipt(1)).isTrue();
    seconds(1);
    assertThat(hasReceipt(1)).isFalse();
  }

  @ParameterizedTest
  @ValueSource(ints = {20, 90})
  void aLiveSetTakesTheNewIdleTimeoutFromItsLastPacket(int timeout) {
    nf.receive("lan", PACKET);
    seconds(10);

    nf.set("packetSet.idleTimeout", timeout + "s");

    seconds(timeout - 11);
    assertThat(nf.counter("left")).isZero();
    seconds(1);
    assertThat(nf.counter("left")).isOne();
  }

  @Test
  void aNewPeriodCountsFromTheLastRun() {
    seconds(105);
    nf.set("tick.period", "10s");
    seconds(4);
    assertThat(nf.counter("ticks")).isOne();
    seconds(21);
    assertThat(nf.counter("ticks")).isEqualTo(4);
  }

  @Test
  void noSecretIsSaved(@TempDir Path folder) throws IOException {
    nf.save(folder.resolve("state"));

    assertThat(Files.readString(folder.resolve("state"), StandardCharsets.ISO_8859_1))
        .contains("derived")
        .doesNotContain("first-secret");
  }

  @NetworkFunction(name = "live-holder", ports = "lan")
  abstract static class LiveHolder {
    @State
    static class Page {
      final Bytes text = new Bytes("size");
    }

    @Setting(value = "8", live = true)
    abstract int size();

    @AggregateState
    abstract SharedVector<Page> pages();

    @OrphanPacketHandler
    void pass(Packet packet) {
      packet.send(0);
    }
  }

  @Test
  void aHoldersSizeCannotBeLive() {
    assertThatThrownBy(() -> NfTester.of(LiveHolder.class).start())
        .hasMessageContaining("size is the size of a holder");
  }
}

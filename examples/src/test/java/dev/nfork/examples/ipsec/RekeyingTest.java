package dev.nfork.examples.ipsec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.testing.NfTester;
import dev.nfork.testing.TestPacket;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

final class RekeyingTest {
  private static final String FIRST = "11".repeat(20);
  private static final String SECOND = "22".repeat(20);
  private static final TestPacket QUERY = TestPacket.udp("10.1.0.1", 40000, "10.2.0.1", 9);

  @TempDir Path folder;

  @AutoClose private NfTester near = near().start();

  @AutoClose private NfTester far = far().start();

  private static NfTester.Builder near() {
    return NfTester.of(Ipsec.class).set("outboundKey", FIRST);
  }

  private static NfTester.Builder far() {
    return NfTester.of(Ipsec.class)
        .set("inboundKey", FIRST)
        .set("local", "192.0.2.2")
        .set("peer", "192.0.2.1");
  }

  private TestPacket seal() {
    return near.receive("lan", QUERY).packet();
  }

  private String fate(TestPacket sealed) {
    return Objects.requireNonNullElse(far.receive("wan", sealed).dropReason(), "passed");
  }

  private static int sequenceOf(TestPacket sealed) {
    return ByteBuffer.wrap(sealed.bytes()).getInt(38);
  }

  private static long ivOf(TestPacket sealed) {
    return ByteBuffer.wrap(sealed.bytes()).getLong(42);
  }

  @Test
  void theOldInboundKeyIsValidUntilItIsRemoved() {
    List<TestPacket> old = Stream.generate(this::seal).limit(3).toList();
    assertThat(fate(old.get(0))).isEqualTo("passed");

    far.set(
        Map.of(
            "inboundKey",
            SECOND,
            "inboundSpi",
            "0x200",
            "oldInboundKey",
            FIRST,
            "oldInboundSpi",
            "0x100"));
    near.set(Map.of("outboundKey", SECOND, "outboundSpi", "0x200"));

    TestPacket fresh = seal();
    assertThat(sequenceOf(fresh)).isOne();
    assertThat(Stream.of(fresh, old.get(0), old.get(1), old.get(1), fresh).map(this::fate))
        .containsExactly("passed", "replay", "passed", "replay", "replay");
    far.set("oldInboundKey", "");
    assertThat(Stream.of(old.get(2), fresh, seal()).map(this::fate))
        .containsExactly("unknown-spi", "replay", "passed");
  }

  @Test
  void aNewKeyWithTheSameSpiHasANewWindow() {
    TestPacket old = seal();
    assertThat(fate(old)).isEqualTo("passed");
    far.set("pathMtuTimeout", "1s");
    assertThat(fate(old)).isEqualTo("replay");

    far.set("inboundKey", SECOND);
    near.close();
    near = near().set("outboundKey", SECOND).start();

    assertThat(Stream.of(old, seal()).map(this::fate)).containsExactly("bad-tag", "passed");
  }

  @Test
  void restoredStateJumpsAheadAndKeepsItsWindowButNoKey() throws IOException {
    TestPacket before = seal();
    assertThat(fate(before)).isEqualTo("passed");
    near.advance(Duration.ofSeconds(1));
    near.save(folder.resolve("near"));
    far.save(folder.resolve("far"));
    near.close();
    far.close();

    near = near().state(folder.resolve("near")).start();
    far = far().state(folder.resolve("far")).start();

    TestPacket after = seal();
    assertThat(sequenceOf(after)).isEqualTo(2 + (1 << 20));
    assertThat(ivOf(after) - sequenceOf(after)).isNotEqualTo(ivOf(before) - sequenceOf(before));
    assertThat(Stream.of(before, after).map(this::fate)).containsExactly("replay", "passed");
    assertThat(Files.readString(folder.resolve("near"), StandardCharsets.ISO_8859_1))
        .doesNotContain("1111", "\21\21\21\21");
  }
}

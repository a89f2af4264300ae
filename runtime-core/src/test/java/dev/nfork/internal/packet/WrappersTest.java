package dev.nfork.internal.packet;

import static dev.nfork.internal.packet.Samples.PAYLOAD;
import static dev.nfork.internal.packet.Samples.TCP;
import static dev.nfork.internal.packet.Samples.UDP;
import static dev.nfork.internal.packet.Samples.UDP6;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatIndexOutOfBoundsException;

import dev.nfork.Ip;
import dev.nfork.IpAddress;
import dev.nfork.internal.fixtures.Tools;
import dev.nfork.internal.fixtures.Wrapper;
import dev.nfork.testing.TestPacket;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class WrappersTest {
  @AutoClose private final GuardedBuffer buffer = new GuardedBuffer();
  @AutoClose private final GuardedBuffer plain = new GuardedBuffer();

  @BeforeEach
  void unwrap() {
    buffer.packet.unwraps = true;
  }

  @ParameterizedTest
  @EnumSource
  void onlyAnNfThatAsksSeesTheInnerPacket(Wrapper wrapper) {
    for (TestPacket bare : List.of(TCP.withPayload(PAYLOAD), UDP6.withPayload(PAYLOAD))) {
      PacketBuffer packet = buffer.load(wrapper.around(bare));
      PacketBuffer unasked = plain.load(wrapper.around(bare));

      assertThat(packet.ip().dst()).hasToString(bare.dstIp());
      assertThat(packet.dstPort()).isEqualTo(bare.dstPort());
      assertThat(packet.payload().length()).isEqualTo(PAYLOAD.length());
      assertThat(packet.mayHideIp()).isFalse();
      assertThat(unasked.isIp()).isFalse();
      assertThat(unasked.mayHideIp()).isTrue();
      assertThat(List.of(packet.etherType(), packet.ethernet().vlanCount(), packet.vlans()))
          .isEqualTo(List.of(unasked.etherType(), unasked.ethernet().vlanCount(), unasked.vlans()));
    }
  }

  @ParameterizedTest
  @EnumSource
  void editsKeepChecksumsAndTheWrappersLengthRight(Wrapper wrapper) {
    for (TestPacket bare : List.of(TCP, UDP6)) {
      PacketBuffer wrapped = buffer.load(wrapper.around(bare));
      PacketBuffer control = plain.load(bare);
      for (int length : new int[] {200, 3}) {
        for (PacketBuffer packet : List.of(wrapped, control)) {
          packet.resizePayload(length);
          packet.payload().setUint8(1, 7);
          packet.ip().setSrc(packet.ip().dst());
          packet.setSrcPort(length);
        }
        assertThat(buffer.frame()).isEqualTo(wrapper.around(plain.frame()));
      }
    }
  }

  /** tshark knows no tag 0x9200, and makes no second reading of a pseudowire. */
  @Test
  void tsharkFindsTheSamePackets(@TempDir Path folder) throws IOException, InterruptedException {
    Set<Wrapper> known =
        EnumSet.complementOf(
            EnumSet.of(
                Wrapper.LEGACY_TAG,
                Wrapper.PSEUDOWIRE_WITHOUT_CONTROL_WORD,
                Wrapper.PSEUDOWIRE_LIKE_IPV4,
                Wrapper.PSEUDOWIRE_LIKE_IPV6));
    List<TestPacket> frames =
        known.stream()
            .map(
                wrapper -> {
                  buffer.load(wrapper.around(UDP)).resizePayload(100 + wrapper.number());
                  return buffer.frame();
                })
            .toList();
    Path capture = Tools.capture(folder.resolve("wrapped.pcap"), frames);

    assertThat(Tools.tshark(capture, folder, "udp.checksum.status == 1", "data.len"))
        .isEqualTo(known.stream().map(wrapper -> "" + (100 + wrapper.number())).toList());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "88e5 2c00 00000001 0200000000010001 TYPE", // MACsec
        "8864 1100 0007 LLLL 00fd", // Compressed
        "8864 1100 0007 LLLL 003d c0000001 00PP", // Multilink
        "8864 1100 0007 LLLL 002d", // Van Jacobson
        "8864 1100 0007 LLLL 0057", // Not the version that it says
        "8847 003e8140 90000000",
        "LLLL aaaa00 000000 TYPE",
        "4305"
      })
  void whatCannotBeSeenThroughSaysSo(String form) {
    PacketBuffer packet = buffer.load(Wrapper.around(TCP, form));

    assertThat(packet.isIp()).isFalse();
    assertThat(packet.mayHideIp()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "8863 1109 0000 LLLL", // PPPoE discovery
        "8864 1100 0007 LLLL c021", // LCP
        "8864 1100 0007 LLLL c023", // PAP
        "8864 1100 0007 LLLL c223", // CHAP
        "8100 0007 8864 1100 0007 LLLL 8021", // IPCP
        "8864 1100 0007 LLLL 8057", // IPV6CP
        "LLLL 424203", // STP
        "LLLL fefe03 83", // IS-IS
        "LLLL aaaa03 00000c 2000", // CDP
        "8847 0000d101 1000 0007", // BFD
        "88cc",
        "888e"
      })
  void whatKeepsALinkUpHidesNothing(String form) {
    PacketBuffer packet = buffer.load(Wrapper.around(TCP, form));

    assertThat(packet.isIp()).isFalse();
    assertThat(packet.mayHideIp()).isFalse();
  }

  @Test
  void arpIsFoundToo() {
    TestPacket arp = TestPacket.arpRequest("10.0.0.1", "10.0.0.2");
    for (Wrapper wrapper : List.of(Wrapper.SNAP, Wrapper.PSEUDOWIRE, Wrapper.BACKBONE)) {
      assertThat(buffer.load(wrapper.around(arp)).arp().targetIp()).hasToString("10.0.0.2");
      assertThat(plain.load(wrapper.around(arp)).mayHideIp()).isFalse();
    }
  }

  @Test
  void aFrameThatIsTwoPacketsAtOnceIsNeither() {
    // As IPv6 with an empty payload, or as Ethernet to 60:00:00:00:00:00 with IPv4 inside.
    PacketBuffer packet =
        buffer.load(Wrapper.around(TCP, "8847 003e8140 600000000000 3b4000000009 TYPE"));

    assertThat(packet.isIp()).isFalse();
    assertThat(packet.mayHideIp()).isTrue();
  }

  @Test
  void endlessWrappersAreNotFollowed() {
    String stack = "8847 003e8140 00000000 020000000008 020000000009 ";
    for (String form : List.of("8100 0001".repeat(300), stack.repeat(80))) {
      assertThat(buffer.load(Wrapper.around(TCP, form + "TYPE")).mayHideIp()).isTrue();
    }
  }

  @Test
  void changesThatAWrapperCannotStateAreRefused() {
    IpAddress end = IpAddress.parse("192.0.2.1");
    PacketBuffer packet = buffer.load(Wrapper.SNAP.around(UDP));
    packet.resizePayload(1500 - 8 - 28);
    assertThatIndexOutOfBoundsException().isThrownBy(() -> packet.resizePayload(1500 - 8 - 27));
    assertThatIllegalStateException()
        .isThrownBy(() -> packet.encapsulate(end, end, Ip.GRE, 4))
        .withMessageContaining("wrapper");
    assertThatIllegalStateException().isThrownBy(() -> packet.decapsulate(0));

    buffer.load(Wrapper.around(UDP, "LLLL aaaa03 000000 8864 1100 0007 LLLL 00PP"));
    assertThat(packet.isUdp()).isTrue();
    assertThatIllegalStateException()
        .isThrownBy(() -> packet.resizePayload(9))
        .withMessageContaining("fix its length");
  }

  @ParameterizedTest
  @EnumSource
  void aCutOrBentFrameIsReadOnlyWithinItsEnds(Wrapper wrapper) {
    Random random = new Random(wrapper.number());
    RandomEdits edits = new RandomEdits(random);
    PacketBuffer quote = buffer.newPacket(3);
    byte[] whole = wrapper.around(random.nextBoolean() ? TCP : UDP6).bytes();
    for (int i = 0; i < whole.length; i++) {
      byte[] bent = whole.clone();
      bent[i] = (byte) random.nextInt();
      for (byte[] frame : List.of(Arrays.copyOf(whole, i), bent)) {
        PacketBuffer packet = buffer.load(frame, (byte) 0);
        List<Object> amongZeros = PacketPropertiesTest.headers(packet, quote);
        buffer.load(frame, (byte) -1);
        assertThat(PacketPropertiesTest.headers(packet, quote)).isEqualTo(amongZeros);

        try {
          edits.any(packet);
        } catch (IllegalStateException | IndexOutOfBoundsException refused) {
          assertThat(refused.getMessage()).isNotBlank();
        }
        assertThat(buffer.guardsAreIntact()).isTrue();
        packet.undo();
        assertThat(packet.copyOfBytes()).isEqualTo(frame);
      }
    }
  }
}

package dev.nfork.runtime.mtu;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.fixtures.Cli;
import dev.nfork.internal.fixtures.Tools;
import dev.nfork.internal.fixtures.Wrapper;
import dev.nfork.testing.NfTester;
import dev.nfork.testing.Outcome;
import dev.nfork.testing.TestPacket;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Packets that are too long for their port. */
final class OversizeTest {
  private static final int L3 = 14;
  private static final int DF = 0x4000;
  private static final int MF = 0x2000;

  private static NfTester start(String way, int mtu) {
    return NfTester.of(Relay.class).set("way", way).mtu("wan", mtu).start();
  }

  private static byte[] noise(int length) {
    byte[] bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    return bytes;
  }

  private static TestPacket ipv4(int length, int flags) {
    TestPacket udp = TestPacket.udp("10.0.0.1", 5000, "198.51.100.7", 7);
    return edited(udp.withPayload(noise(length - 28)), flags, "");
  }

  private static TestPacket ipv6(int length) {
    return TestPacket.udp("2001:db8::1", 5000, "2001:db8:1::7", 7).withPayload(noise(length - 48));
  }

  /** With an identification of 0x1234, these flags and offset, and options in hexadecimal. */
  private static TestPacket edited(TestPacket packet, int fragmentation, String options) {
    byte[] plain = packet.bytes();
    byte[] added = HexFormat.of().parseHex(options);
    ByteBuffer frame = ByteBuffer.allocate(plain.length + added.length);
    frame.put(plain, 0, L3 + 20).put(added).put(plain, L3 + 20, plain.length - L3 - 20);
    frame.put(L3, (byte) (0x45 + added.length / 4));
    frame.putShort(L3 + 2, (short) (frame.capacity() - L3));
    frame.putInt(L3 + 4, 0x1234_0000 | fragmentation).putShort(L3 + 10, (short) 0);
    int sum = 0;
    for (int at = L3; at < L3 + 20 + added.length; at += 2) {
      sum += frame.getChar(at);
    }
    byte[] bytes = new byte[frame.capacity()];
    frame.putShort(L3 + 10, (short) ~(sum % 0xFFFF)).get(0, bytes);
    return TestPacket.of(bytes);
  }

  private static int word(TestPacket packet, int offset) {
    return ByteBuffer.wrap(packet.bytes()).getChar(offset);
  }

  private static byte[] from(TestPacket packet, int offset) {
    return Arrays.copyOfRange(packet.bytes(), offset, packet.length());
  }

  /** All that leaves by wan for a packet. */
  private static List<TestPacket> sent(NfTester nf, TestPacket packet) {
    List<Outcome> outcomes = new ArrayList<>(List.of(nf.receive("lan", packet)));
    outcomes.addAll(nf.takeNewPackets());
    assertThat(outcomes).allSatisfy(each -> assertThat(each.ports()).containsExactly("wan"));
    return outcomes.stream().map(Outcome::packet).toList();
  }

  private static byte[] joined(List<TestPacket> fragments, int headers) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    fragments.forEach(fragment -> all.writeBytes(from(fragment, headers)));
    return all.toByteArray();
  }

  /** Checks that a packet is refused, with an error that quotes it as it came, and returns that. */
  private static TestPacket refusal(NfTester nf, TestPacket packet, int toldMtu) {
    assertThat(nf.receive("lan", packet).dropReason()).isEqualTo("too-big");
    List<Outcome> errors = nf.takeNewPackets();
    assertThat(errors).singleElement().extracting(Outcome::ports).isEqualTo(List.of("lan"));
    TestPacket error = errors.getFirst().packet();
    boolean ipv6 = packet.srcIp().contains(":");
    int icmp = L3 + (ipv6 ? 40 : 20);
    assertThat(error.hasValidChecksums()).isTrue();
    assertThat(error.dstIp()).isEqualTo(packet.srcIp());
    assertThat(word(error, icmp)).isEqualTo(ipv6 ? 0x0200 : 0x0304);
    assertThat(word(error, icmp + 6)).isEqualTo(toldMtu);
    assertThat(from(packet, L3)).startsWith(from(error, icmp + 8));
    return error;
  }

  @Test
  void aPortHasNoMtuUnlessItIsGiven() {
    try (NfTester none = NfTester.of(Relay.class).set("way", "bridge").start();
        NfTester given = start("bridge", 1400)) {
      assertThat(sent(none, ipv4(9000, DF))).hasSize(1);
      assertThat(sent(given, ipv4(1400, DF).withVlan(7).withVlan(8))).hasSize(1);
      assertThat(none.counter("wan-mtu")).isEqualTo(Integer.MAX_VALUE);
      assertThat(given.counter("wan-mtu")).isEqualTo(1400);
    }
  }

  @Test
  void aBridgedFrameIsDroppedOrLeftOutOfAFlood() {
    try (NfTester bridge = start("bridge", 1400);
        NfTester flood = start("flood", 1400)) {
      assertThat(bridge.receive("lan", ipv4(1401, 0)).dropReason()).isEqualTo("tx-oversize");
      assertThat(bridge.receive("lan", ipv4(1401, DF)).dropReason()).isEqualTo("tx-oversize");
      assertThat(bridge.takeNewPackets()).isEmpty();
      assertThat(flood.receive("lan", ipv4(1401, 0)).ports()).containsExactly("dmz");
    }
  }

  @Test
  void fragmentsOfAnyLengthAndMtuMakeThePacketAgain() {
    Random random = new Random(1);
    for (int mtu : new int[] {68, 576, 1400, 4000}) {
      try (NfTester nf = start("route", mtu)) {
        for (int i = 0; i < 25; i++) {
          TestPacket whole = ipv4(mtu + 1 + random.nextInt(i < 10 ? 16 : 6000), 0);
          List<TestPacket> fragments = sent(nf, whole);
          int offset = 0;
          for (TestPacket fragment : fragments) {
            boolean last = offset + fragment.length() == whole.length();
            assertThat(fragment.length()).isLessThanOrEqualTo(L3 + mtu);
            assertThat(fragment.hasValidChecksums()).isTrue();
            assertThat(word(fragment, L3 + 4)).isEqualTo(0x1234);
            assertThat(word(fragment, L3 + 6)).isEqualTo((last ? 0 : MF) | offset / 8);
            offset += fragment.length() - L3 - 20;
          }
          assertThat(joined(fragments, L3 + 20)).isEqualTo(from(whole, L3 + 20));
        }
      }
    }
  }

  @Test
  void aFragmentIsCutAgainAndKeepsItsPlaceAndTags() {
    try (NfTester nf = start("route", 600)) {
      assertThat(sent(nf, ipv4(1220, MF | 100).withVlan(7)))
          .allSatisfy(each -> assertThat(word(each, 14)).isEqualTo(7))
          .extracting(each -> word(each, L3 + 4 + 6))
          .containsExactly(MF | 100, MF | 172, MF | 244);
      assertThat(sent(nf, ipv4(700, 100)))
          .extracting(each -> word(each, L3 + 6))
          .containsExactly(MF | 100, 172);
      assertThat(nf.receive("lan", ipv4(700, 8190)).dropReason()).isEqualTo("too-big");
    }
  }

  @Test
  void onlyOptionsWithTheCopiedFlagAreRepeated() {
    // Record route, a no-operation and router alert; then one whose length runs past the header.
    try (NfTester nf = start("route", 600)) {
      assertThat(sent(nf, edited(ipv4(700, 0), 0, "07070400000000" + "01" + "94040000")))
          .extracting(each -> HexFormat.of().formatHex(each.bytes(), L3 + 20, L3 + 32))
          .containsExactly("070704000000000194040000", "010101010101010194040000");
      assertThat(sent(nf, edited(ipv4(700, 0), 0, "94090000")))
          .extracting(each -> HexFormat.of().formatHex(each.bytes(), L3 + 20, L3 + 24))
          .containsExactly("94090000", "01010101");
    }
  }

  @Test
  void aSenderIsToldOfThePacketThatItSent() {
    try (NfTester router = start("route", 1400);
        NfTester nat = start("translate", 1400)) {
      assertThat(refusal(router, ipv4(1401, DF), 1400).srcIp()).isEqualTo("198.51.100.7");
      refusal(router, ipv6(1401), 1400);
      refusal(nat, ipv4(1500, DF), 1400);
    }
  }

  @Test
  void aWrapperCountsAgainstTheMtuAndIsRepeated() {
    try (NfTester nf = start("route", 1500)) {
      TestPacket loose = ipv4(1500, 0);
      assertThat(sent(nf, Wrapper.PPPOE.around(loose)))
          .isEqualTo(sentBare(loose, 1492).stream().map(Wrapper.PPPOE::around).toList());

      assertThat(nf.receive("lan", Wrapper.PPPOE.around(ipv4(1500, DF))).dropReason())
          .isEqualTo("too-big");
      try (NfTester bare = start("route", 1492)) {
        assertThat(nf.takeNewPackets())
            .extracting(Outcome::packet)
            .containsExactly(Wrapper.PPPOE.around(refusal(bare, ipv4(1500, DF), 1492)));
      }
      nf.receive("lan", Wrapper.MPLS.around(ipv4(1500, DF)));
      assertThat(nf.takeNewPackets()).as("a label leads one way").isEmpty();
    }
  }

  private static List<TestPacket> sentBare(TestPacket packet, int mtu) {
    try (NfTester nf = start("route", mtu)) {
      return sent(nf, packet);
    }
  }

  @Test
  void paddingIsNoReasonToRefuseAPacket() {
    try (NfTester nf = start("route", 1400)) {
      TestPacket padded = TestPacket.of(Arrays.copyOf(ipv4(1400, DF).bytes(), L3 + 1404));
      assertThat(sent(nf, padded)).extracting(TestPacket::length).containsExactly(L3 + 1400);
    }
  }

  @Test
  void aTunnelAllowsForItsHeaderAndFragmentsWhatCannotBeShortened() {
    try (NfTester four = start("tunnel4", 1400);
        NfTester six = start("tunnel6", 1280)) {
      refusal(four, ipv4(1381, DF), 1380);
      refusal(four, ipv6(1381), 1380);
      refusal(six, ipv4(1241, DF), 1240);
      refusal(six, ipv6(1281), 1280);
      assertThat(joined(sent(six, ipv6(1280)), L3 + 48)).isEqualTo(from(ipv6(1280), L3));
      assertThat(joined(sent(six, ipv4(1500, 0)), L3 + 48)).isEqualTo(from(ipv4(1500, 0), L3));
      List<TestPacket> first = sent(four, ipv4(1500, 0));
      assertThat(joined(first, L3 + 20)).isEqualTo(from(ipv4(1500, 0), L3));
      assertThat(word(first.getLast(), L3 + 4))
          .isEqualTo(word(first.getFirst(), L3 + 4))
          .isNotEqualTo(word(sent(four, ipv4(1500, 0)).getFirst(), L3 + 4));
    }
  }

  @Test
  void soDoesATunnelOfFramesWhateverTheyCarry() {
    try (NfTester nf = start("overlay", 1500)) {
      assertThat(sent(nf, ipv4(1450, DF))).hasSize(1);
      refusal(nf, ipv4(1451, DF), 1450);
      refusal(nf, ipv6(1451), 1450);
      TestPacket other = TestPacket.ethernet("02:00:00:00:00:01", "02:00:00:00:00:02", 0x88B5);
      for (TestPacket frame : List.of(ipv4(1500, 0), other.withPayload(noise(1500)))) {
        assertThat(joined(sent(nf, frame), L3 + 20)).hasSize(16 + 1514).endsWith(frame.bytes());
      }
    }
  }

  @Test
  void theNfsOwnAnswerIsFragmented() {
    try (NfTester nf = start("answer", 1500)) {
      assertThat(joined(sent(nf, ipv4(100, DF)), L3 + 20)).hasSize(1908);
      assertThat(joined(sent(nf, ipv6(100)), L3 + 48)).hasSize(1908);
    }
  }

  @Test
  void errorsAreLimitedAndNeverAboutAnError() {
    try (NfTester nf = start("route", 300)) {
      TestPacket error = ipv4(1000, 0).reply().withPayload(noise(900)).icmpError("10.0.0.9", 3, 1);
      TestPacket longError = edited(error.withPayload(noise(400)), DF, "");
      assertThat(nf.receive("lan", longError).dropReason()).isEqualTo("too-big");
      assertThat(nf.takeNewPackets()).isEmpty();
      nf.receive("lan", Collections.nCopies(200, ipv4(400, DF)));
      assertThat(nf.dropped("too-big")).isEqualTo(201);
      assertThat(nf.takeNewPackets()).hasSize(50);
    }
  }

  @Test
  void aHandlerMayAskForLessThanThePortCarries() {
    try (NfTester nf = NfTester.of(Relay.class).set("within", "576").start();
        NfTester narrower = NfTester.of(Relay.class).set("within", "900").mtu("wan", 800).start()) {
      assertThat(refusal(nf, ipv4(577, DF), 576).srcIp()).isEqualTo("10.0.0.254");
      assertThat(sent(nf, ipv4(576, DF))).hasSize(1);
      assertThat(joined(sent(nf, ipv4(65_535, 0)), L3 + 20)).hasSize(65_515);
      refusal(narrower, ipv4(850, DF), 800);
    }
  }

  @Test
  void aFailedHandlerSendsNoFragment() {
    try (NfTester nf = NfTester.of(Relay.class).set("way", "fail").set("within", "576").start()) {
      Outcome outcome = nf.receive("lan", ipv4(1500, 0));
      assertThat(outcome.dropReason()).isEqualTo("handler-error");
      assertThat(outcome.packet()).isEqualTo(ipv4(1500, 0));
      assertThat(nf.takeNewPackets()).isEmpty();
    }
  }

  @Test
  void tsharkPutsACapturesFragmentsTogether(@TempDir Path folder) throws Exception {
    List<TestPacket> packets = List.of(ipv4(3000, 0), ipv4(1500, DF), ipv4(100, DF));
    Path in = Tools.capture(folder.resolve("in.pcap"), packets);
    Path out = folder.resolve("out.pcap");
    Cli run = Cli.run("run test-relay --in lan=%s --out wan=%s --mtu wan=1000 --json -", in, out);

    assertThat(List.of("received", "forwarded", "too-big", "newPackets"))
        .map(run::number)
        .containsExactly(3.0, 2.0, 1.0, 4.0);
    assertThat(Tools.tshark(out, folder, "udp", "udp.length")).containsExactly("2980", "80");
    assertThat(Cli.run("run test-relay --in lan=%s --mtu wan=jumbo", in).err())
        .contains("--mtu wan=jumbo: an MTU is a number from 68 to 65535");
  }
}

package dev.nfork.runtime.forward;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.fixtures.Cli;
import dev.nfork.internal.fixtures.Tools;
import dev.nfork.testing.NfTester;
import dev.nfork.testing.Outcome;
import dev.nfork.testing.TestPacket;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code Context.forward}, on ports with no addresses. */
final class ForwardTest {
  private static final TestPacket FOUR = TestPacket.udp("10.0.0.1", 5000, "198.51.100.7", 7);
  private static final TestPacket SIX = TestPacket.udp("2001:db8::1", 5000, "2001:db8:1::7", 7);

  @AutoClose private final NfTester nf = NfTester.of(Hop.class).start();
  @TempDir Path folder;

  private void assertDroppedInSilence(TestPacket packet, String reason) {
    assertThat(nf.receive("lan", packet).dropReason()).as("%s", packet).isEqualTo(reason);
    assertThat(nf.takeNewPackets()).isEmpty();
  }

  @Test
  void onlyTheTtlAndItsChecksumChange() {
    for (TestPacket packet :
        List.of(FOUR, SIX, FOUR.withVlan(7), FOUR.icmpError("10.0.0.9", 3, 1))) {
      for (int ttl = 2; ttl < 256; ttl++) {
        Outcome outcome = nf.receive("lan", packet.withTtl(ttl));
        assertThat(outcome.ports()).containsExactly("wan");
        assertThat(outcome.packet()).isEqualTo(packet.withTtl(ttl - 1));
      }
    }
    assertThat(nf.takeNewPackets()).isEmpty();
  }

  /** The errors that packets draw, as tshark reads them. */
  private List<String> errorsFor(String options, TestPacket... packets) throws Exception {
    Path in = Tools.capture(folder.resolve("in.pcap"), List.of(packets));
    Path back = folder.resolve("back.pcap");
    Cli run = Cli.run("run test-hop --in lan=%s --out lan=%s %s", in, back, options);
    assertThat(run.code()).as(run.err()).isZero();
    String fields =
        "ip.src ipv6.src ip.ttl ipv6.hlim icmp.type icmpv6.type icmp.code icmpv6.code icmp.mtu"
            + " icmpv6.mtu";
    return Tools.tshark(
            back,
            folder,
            "icmp.checksum.status == 1 || icmpv6.checksum.status == 1",
            fields.split(" ", -1))
        .stream()
        .map(line -> line.strip().replaceAll("\t+", " "))
        .toList();
  }

  @Test
  void tsharkReadsEachErrorAndThePacketThatItQuotes() throws Exception {
    byte[] unfragmentable = FOUR.bytes();
    unfragmentable[20] = 0x40;
    assertThat(
            errorsFor(
                "--mtu wan=1300",
                FOUR.withTtl(1),
                SIX.withTtl(0),
                TestPacket.of(unfragmentable).withPayload(new byte[1273]),
                SIX.withPayload(new byte[1253]),
                SIX.withPayload(new byte[1252]),
                TestPacket.udp("fe80::1", 1, "2001:db8:1::7", 2)))
        .containsExactly(
            "192.0.0.8,10.0.0.1 64,1 11 0",
            "100:0:0:1::1,2001:db8::1 64,0 3 0",
            "192.0.0.8,10.0.0.1 64,64 3 4 1300",
            "100:0:0:1::1,2001:db8::1 64,64 2 0 1300",
            "100:0:0:1::1,fe80::1 64,64 1 2");
    assertThat(errorsFor("--set exit=", FOUR.withTtl(1), SIX))
        .containsExactly("192.0.0.8,10.0.0.1 64,1 3 0", "100:0:0:1::1,2001:db8::1 64,64 1 0");
  }

  @Test
  void anErrorIsAboutThePacketBeforeItsTranslation() {
    try (NfTester nat = NfTester.of(Hop.class).set("translates", "true").start()) {
      TestPacket last = FOUR.withTtl(1);
      assertThat(nat.receive("lan", last).dropReason()).isEqualTo("ttl-expired");
      TestPacket error = nat.takeNewPackets().getFirst().packet();
      assertThat(error.dstIp()).isEqualTo("10.0.0.1");
      assertThat(error.bytes()).endsWith(Arrays.copyOfRange(last.bytes(), 14, last.length()));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "10.0.0.1, 255.255.255.255",
    "10.0.0.1, 224.0.0.5",
    "10.0.0.1, 127.0.0.1",
    "10.0.0.1, 240.0.0.1",
    "10.0.0.1, 169.254.0.1",
    "0.0.0.0, 198.51.100.7",
    "169.254.0.1, 198.51.100.7",
    "224.0.0.5, 198.51.100.7",
    "2001:db8::1, ff0e::1",
    "2001:db8::1, febf::1",
    "2001:db8::1, ::1",
    "::, 2001:db8::1",
    "ff02::1, 2001:db8::1",
    "fe80::1, fe80::2"
  })
  void someAddressesNeverLeaveTheirLink(String src, String dst) {
    assertDroppedInSilence(TestPacket.udp(src, 1, dst, 2), "not-routable");
  }

  @Test
  void norDoesABroadcastFrameOrABrokenPacket() {
    byte[] bent = FOUR.bytes();
    bent[24]++;
    assertDroppedInSilence(TestPacket.of(bent), "bad-ip-header");
    for (TestPacket whole : List.of(FOUR.withPayload("abc"), SIX.withPayload("abc"))) {
      assertDroppedInSilence(
          TestPacket.of(Arrays.copyOf(whole.bytes(), whole.length() - 1)), "bad-ip-header");
    }
    assertDroppedInSilence(FOUR.withMacs(FOUR.srcMac(), "ff:ff:ff:ff:ff:ff"), "not-routable");
    assertDroppedInSilence(TestPacket.arpRequest("10.0.0.1", "10.0.0.2"), "not-ip");
  }

  @Test
  void errorsAreLimitedAndNotAboutErrorsOrLaterFragments() {
    assertDroppedInSilence(FOUR.icmpError("10.0.0.9", 3, 1).withTtl(1), "ttl-expired");
    assertDroppedInSilence(
        FOUR.withTtl(1).withPayload(new byte[300]).fragments(200).getLast(), "ttl-expired");
    nf.receive("lan", Collections.nCopies(200, SIX.withTtl(1)));
    assertThat(nf.takeNewPackets()).hasSize(50);
  }

  @Test
  void whatMayBeFragmentedIs() {
    try (NfTester narrow = NfTester.of(Hop.class).mtu("wan", 600).start()) {
      TestPacket first = FOUR.withPayload(new byte[2000]).fragments(1000).getFirst();
      assertThat(narrow.receive("lan", first).packet().length()).isLessThanOrEqualTo(614);
      assertThat(narrow.takeNewPackets())
          .singleElement()
          .satisfies(rest -> assertThat(rest.ports()).containsExactly("wan"))
          .satisfies(rest -> assertThat(rest.packet().ttl()).isEqualTo(63));
    }
  }

  @Test
  void aFailedHandlerSendsNoErrorAndKeepsTheTtl() {
    try (NfTester failing = NfTester.of(Hop.class).set("fails", "true").start()) {
      for (TestPacket packet : List.of(FOUR, FOUR.withTtl(1))) {
        Outcome outcome = failing.receive("lan", packet);
        assertThat(outcome.dropReason()).isEqualTo("handler-error");
        assertThat(outcome.packet()).isEqualTo(packet);
      }
      assertThat(failing.takeNewPackets()).isEmpty();
    }
  }
}

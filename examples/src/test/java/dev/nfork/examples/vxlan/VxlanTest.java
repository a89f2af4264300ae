package dev.nfork.examples.vxlan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nfork.internal.fixtures.Tools;
import dev.nfork.testing.NfTester;
import dev.nfork.testing.Outcome;
import dev.nfork.testing.TestPacket;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class VxlanTest {
  private static final String HEADER = "08000000abcdef00";
  private static final TestPacket INNER = TestPacket.tcp("10.0.0.1", 1234, "10.0.0.2", 80);
  private static final TestPacket OUTER = TestPacket.udp("192.0.2.2", 50_000, "192.0.2.1", 4789);

  @AutoClose private final NfTester nf = builder().start();

  private static NfTester.Builder builder() {
    return NfTester.of(Vxlan.class).set("vni", "0xABCDEF");
  }

  private static TestPacket carrying(TestPacket outer, String header, TestPacket frame) {
    return outer.withPayload(
        HexFormat.of().parseHex(header + HexFormat.of().formatHex(frame.bytes())));
  }

  @Test
  void tsharkReadsTheTunnel(@TempDir Path folder) throws Exception {
    try (NfTester six = builder().set("local", "fd00::1").set("remote", "fd00::2").start()) {
      TestPacket arp = TestPacket.arpRequest("10.0.0.1", "10.0.0.2");
      Path capture =
          Tools.capture(
              folder.resolve("out.pcap"),
              List.of(
                  nf.receive("lan", INNER).packet(),
                  nf.receive("lan", arp).packet(),
                  six.receive("lan", INNER.withVlan(7)).packet()));

      String fields = "frame.protocols vxlan.flags vxlan.vni ip.dst ipv6.dst udp.checksum.status";
      assertThat(
              Tools.tshark(
                  capture,
                  folder,
                  "!_ws.malformed && !(_ws.expert.severity >= warning)",
                  fields.split(" ", -1)))
          .map(line -> line.replace(":ethertype", "").replace('\t', '|'))
          .containsExactly(
              "eth:ip:udp:vxlan:eth:ip:tcp|0x0800|11259375|192.0.2.2,10.0.0.2||3",
              "eth:ip:udp:vxlan:eth:arp|0x0800|11259375|192.0.2.2||3",
              "eth:ipv6:udp:vxlan:eth:vlan:ip:tcp|0x0800|11259375|10.0.0.2|fd00::2|1");
    }
  }

  @Test
  void eachFlowHasADynamicSourcePort() {
    assertThat(nf.receive("lan", INNER).packet().srcPort())
        .isEqualTo(nf.receive("lan", INNER.withSequence(9)).packet().srcPort());
    assertThat(
            IntStream.range(0, 100)
                .mapToObj(port -> TestPacket.udp("10.0.0.1", port, "10.0.0.2", 53))
                .map(packet -> nf.receive("lan", packet).packet().srcPort())
                .distinct())
        .hasSizeGreaterThan(95)
        .allMatch(port -> port >= 49_152);
  }

  @Test
  void aFrameComesOutWholeAndReservedBitsAreIgnored() {
    Outcome outcome = nf.receive("wan", carrying(OUTER, "ffffffffabcdefff", INNER));
    assertThat(outcome.ports()).containsExactly("lan");
    assertThat(outcome.packet()).isEqualTo(INNER);

    TestPacket large = INNER.withPayload(new byte[1460]);
    assertThat(nf.receive("wan", carrying(OUTER, HEADER, large).fragments(1514).reversed()))
        .filteredOn(each -> each.ports().contains("lan"))
        .extracting(Outcome::packet)
        .containsExactly(large);
  }

  @Test
  void allElseIsDropped() {
    List<TestPacket> packets =
        List.of(
            TestPacket.arpRequest("192.0.2.2", "192.0.2.1"),
            carrying(TestPacket.udp("192.0.2.2", 1, "192.0.2.1", 4790), HEADER, INNER),
            carrying(TestPacket.udp("192.0.2.2", 1, "192.0.2.3", 4789), HEADER, INNER),
            carrying(TestPacket.udp("192.0.2.3", 1, "192.0.2.1", 4789), HEADER, INNER),
            carrying(OUTER, "08000000abcdee00", INNER),
            carrying(OUTER, "00000000abcdef00", INNER),
            carrying(OUTER, HEADER, TestPacket.of(new byte[13])),
            OUTER.withPayload(ByteBuffer.allocate(7).put((byte) 8).array()));

    assertThat(packets)
        .map(packet -> nf.receive("wan", packet).dropReason())
        .containsExactly(
            "not-vxlan",
            "not-vxlan",
            "not-vxlan",
            "unknown-peer",
            "other-vni",
            "malformed",
            "malformed",
            "malformed");
    assertThat(nf.receive("lan", TestPacket.of(new byte[65_500])).dropReason())
        .isEqualTo("too-big");
  }

  @ParameterizedTest
  @CsvSource({"vni, 16777216", "vni, -1", "udpPort, 0", "remote, fd00::2"})
  void aBadSettingStopsTheLaunch(String name, String value) {
    assertThatThrownBy(() -> builder().set(name, value).start()).hasMessageContaining(name);
  }
}

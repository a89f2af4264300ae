package dev.nfork.internal.packet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nfork.Ip;
import dev.nfork.IpAddress;
import dev.nfork.internal.fixtures.Tools;
import dev.nfork.testing.TestPacket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whole frames in tunnels, and tunnels over UDP. */
final class OverlaysTest {
  private static final IpAddress HERE = IpAddress.parse("198.51.100.1");
  private static final IpAddress THERE = IpAddress.parse("198.51.100.2");
  private static final IpAddress HERE6 = IpAddress.parse("fd00::1");
  private static final IpAddress THERE6 = IpAddress.parse("fd00::2");
  private static final TestPacket INNER = Samples.TCP.withPayload(Samples.PAYLOAD);

  @AutoClose private final GuardedBuffer buffer = new GuardedBuffer();
  private final Random random = new Random(1);

  private PacketBuffer inVxlan(TestPacket frame, IpAddress src, IpAddress dst) {
    PacketBuffer packet = buffer.load(frame);
    packet.encapsulateFrameInUdp(src, 50_000, dst, 4789, 8);
    packet.payload().setLong(0, 0x0800_0000_0000_2A00L);
    return packet;
  }

  private TestPacket inGre(TestPacket frame, IpAddress src, IpAddress dst) {
    PacketBuffer packet = buffer.load(frame);
    packet.encapsulateFrame(src, dst, Ip.GRE, 4);
    packet.payload().setInt(0, 0x6558);
    return buffer.frame();
  }

  private TestPacket inGtp(TestPacket frame, IpAddress src, IpAddress dst) {
    PacketBuffer packet = buffer.load(frame);
    int length = packet.ip().totalLength();
    packet.encapsulateInUdp(src, 2152, dst, 2152, 8);
    packet.payload().setInt(0, 0x30FF_0000 | length);
    return buffer.frame();
  }

  @Test
  void tsharkFindsTheLayersWithRightLengthsAndChecksums(@TempDir Path folder) throws Exception {
    List<TestPacket> frames = new ArrayList<>();
    inVxlan(INNER, HERE, THERE);
    frames.add(buffer.frame());
    buffer.packet.updateChecksums();
    frames.add(buffer.frame());
    inVxlan(INNER.withVlan(7), HERE6, THERE6);
    frames.add(buffer.frame());
    frames.add(inGre(TestPacket.arpRequest("10.0.0.1", "10.0.0.2"), HERE, THERE));
    frames.add(inGre(INNER, HERE6, THERE6));
    frames.add(inGtp(Samples.TCP6.withPayload(Samples.PAYLOAD).withVlan(7), HERE, THERE));
    frames.add(inGtp(Samples.resized(INNER, INNER.length() + 5), HERE6, THERE6));
    Path capture = Tools.capture(folder.resolve("out.pcap"), frames);

    // A checksum's status is 1 if it is right, and 3 if there is none.
    assertThat(
            Tools.tshark(
                capture,
                folder,
                "!_ws.malformed",
                "frame.protocols",
                "frame.len",
                "ip.len",
                "ipv6.plen",
                "udp.length",
                "ip.checksum.status",
                "udp.checksum.status",
                "tcp.checksum.status"))
        .map(line -> line.replaceAll(":ethertype|:data", "").replace('\t', '|'))
        .containsExactly(
            "eth:ip:udp:vxlan:eth:ip:tcp|127|113,63||93|1,1|3|1",
            "eth:ip:udp:vxlan:eth:ip:tcp|127|113,63||93|1,1|1|1",
            "eth:ipv6:udp:vxlan:eth:vlan:ip:tcp|151|63|97|97|1|1|1",
            "eth:ip:gre:eth:arp|80|66|||1||",
            "eth:ipv6:gre:eth:ip:tcp|135|63|81||1||1",
            "eth:vlan:ip:udp:gtp:ipv6:tcp|137|119|43|99|1|3|1",
            "eth:ipv6:udp:gtp:ip:tcp|133|63|79|79|1|1|1");
  }

  private IpAddress anyAddress(boolean ipv4) {
    return ipv4
        ? IpAddress.ipv4(random.nextInt())
        : new IpAddress(random.nextLong(), random.nextLong());
  }

  private void scribble(PacketBuffer packet, int headerBytes) {
    for (int i = 0; i < headerBytes; i++) {
      assertThat(packet.payload().getUint8(i)).isZero();
      packet.payload().setUint8(i, random.nextInt(256));
    }
  }

  @Test
  void anyFrameComesOutAsItWentInAndAnUndoRestoresEitherEnd() {
    List<TestPacket> frames = Samples.all();
    for (int i = 0; i < 300; i++) {
      byte[] noise = new byte[14 + random.nextInt(i % 2 == 0 ? 80 : 1500)];
      random.nextBytes(noise);
      frames.add(TestPacket.of(noise));
    }
    for (TestPacket frame : frames) {
      boolean ipv4 = random.nextBoolean();
      IpAddress src = anyAddress(ipv4);
      IpAddress dst = anyAddress(ipv4);
      int headerBytes = random.nextInt(67);
      PacketBuffer packet = buffer.load(frame);
      if (random.nextBoolean()) {
        packet.encapsulateFrame(src, dst, Ip.GRE, headerBytes);
      } else {
        packet.encapsulateFrameInUdp(src, 65_535, dst, 1, headerBytes);
        assertThat(List.of(packet.srcPort(), packet.dstPort())).containsExactly(65_535, 1);
      }
      scribble(packet, headerBytes);
      TestPacket outer = buffer.frame();
      assertThat(outer.hasValidChecksums()).as("%s", outer).isTrue();
      assertThat(List.of(packet.ip().src(), packet.ip().dst())).containsExactly(src, dst);
      assertThat(outer.payload()).hasSize(headerBytes + frame.length()).endsWith(frame.bytes());
      packet.undo();
      assertThat(buffer.frame()).isEqualTo(frame);

      TestPacket padded = Samples.resized(outer, outer.length() + random.nextInt(5));
      assertThat(buffer.load(padded).decapsulateFrame(headerBytes)).isTrue();
      assertThat(buffer.frame()).isEqualTo(frame);
      packet.encapsulateFrame(HERE, THERE, Ip.GRE, 0);
      packet.undo();
      assertThat(buffer.frame()).isEqualTo(padded);
      assertThat(buffer.guardsAreIntact()).isTrue();
    }
  }

  @Test
  void soDoesAnyDatagramInUdp() {
    for (TestPacket datagram : Samples.datagrams()) {
      boolean ipv4 = random.nextBoolean();
      int headerBytes = random.nextInt(40);
      PacketBuffer packet = buffer.load(datagram);
      TestPacket unpadded = Samples.resized(datagram, packet.l3Offset() + packet.totalLength());
      packet.encapsulateInUdp(anyAddress(ipv4), 1, anyAddress(ipv4), 2, headerBytes);
      scribble(packet, headerBytes);

      assertThat(buffer.frame().hasValidChecksums()).isTrue();
      assertThat(packet.decapsulateFromUdp(headerBytes)).isTrue();
      assertThat(buffer.frame()).isEqualTo(unpadded);
      packet.undo();
      assertThat(buffer.frame()).isEqualTo(datagram);
    }
  }

  @Test
  void whatHoldsNoWholeFrameIsLeftAsItIs() {
    inVxlan(INNER.withPayload(new byte[200]), HERE, THERE);
    TestPacket outer = buffer.frame();
    List<TestPacket> refused = new ArrayList<>(outer.fragments(150));
    refused.add(Samples.resized(outer, outer.length() - 1));
    refused.add(outer.withPayload(new byte[8 + 13]));
    refused.add(Samples.patched(outer, 38, "0007"));
    for (TestPacket frame : refused) {
      assertThat(buffer.load(frame).decapsulateFrame(8)).as("%s", frame).isFalse();
      assertThat(buffer.packet.isChanged()).isFalse();
    }
  }

  @Test
  void aRefusedCallChangesNothing() {
    PacketBuffer packet = buffer.load(INNER);

    assertThatThrownBy(() -> packet.encapsulateFrame(HERE, THERE6, Ip.GRE, 0))
        .hasMessageContaining("IPv4");
    assertThatThrownBy(() -> packet.encapsulateFrameInUdp(HERE, 65_536, THERE, 1, 0))
        .hasMessageContaining("a port");
    assertThatThrownBy(() -> packet.encapsulateInUdp(HERE, 1, THERE, 1, -1))
        .isInstanceOf(IndexOutOfBoundsException.class);
    assertThatThrownBy(() -> packet.encapsulateFrame(HERE, THERE, Ip.GRE, 5000))
        .isInstanceOf(IndexOutOfBoundsException.class);
    assertThatThrownBy(() -> packet.decapsulateFromUdp(0)).hasMessageContaining("isUdp()");
    assertThat(packet.isChanged()).isFalse();
  }

  @Test
  void congestionIsPassedOnOnlyToAPacketThatUsesEcn() {
    for (int ecn = 0; ecn < 4; ecn++) {
      buffer.load(INNER).ip().setTrafficClass(0xB8 | ecn);
      TestPacket inner = buffer.frame();
      int expected = ecn == 0 ? 0xB8 : 0xBB;

      PacketBuffer packet = inVxlan(inner, HERE, THERE);
      assertThat(packet.ip().trafficClass()).isZero();
      packet.ip().setTrafficClass(3);
      assertThat(packet.decapsulateFrame(8)).isTrue();
      assertThat(packet.ip().trafficClass()).isEqualTo(expected);

      buffer.load(inGtp(inner, HERE6, THERE6)).ip().setTrafficClass(3);
      assertThat(packet.decapsulateFromUdp(8)).isTrue();
      assertThat(packet.ip().trafficClass()).isEqualTo(expected);
      assertThat(buffer.frame().hasValidChecksums()).isTrue();
    }
  }

  @Test
  void segmentsOfOneFlowSeldomShareAnIdentification() {
    Set<Integer> seen = new HashSet<>();
    for (int i = 0; i < 200; i++) {
      seen.add(inVxlan(Samples.TCP6.withSequence(1400 * i), HERE, THERE).identification());
    }
    assertThat(seen).hasSizeGreaterThan(195);
  }

  @Test
  void aFlowsHashHoldsBothWaysAndOverFragmentsAndFlowsSpread() {
    for (TestPacket packet : List.of(Samples.TCP, Samples.UDP6, Samples.ECHO)) {
      assertThat(buffer.load(packet).flowHash()).isEqualTo(buffer.load(packet.reply()).flowHash());
      assertThat(packet.withPayload(new byte[500]).fragments(200).stream())
          .map(fragment -> buffer.load(fragment).flowHash())
          .satisfies(hashes -> assertThat(Set.copyOf(hashes)).hasSize(1));
    }
    int[] paths = new int[4];
    IntStream.range(0, 4000)
        .mapToObj(port -> TestPacket.udp("10.0.0.1", port, "10.0.0.2", 53))
        .forEach(packet -> paths[buffer.load(packet).flowHash() % paths.length]++);
    assertThat(Arrays.stream(paths)).allSatisfy(flows -> assertThat(flows).isBetween(900, 1100));
  }
}

package dev.nfork.internal.packet;

import static dev.nfork.internal.packet.Samples.ECHO;
import static dev.nfork.internal.packet.Samples.ECHO6;
import static dev.nfork.internal.packet.Samples.TCP;
import static dev.nfork.internal.packet.Samples.TCP6;
import static dev.nfork.internal.packet.Samples.UDP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatIndexOutOfBoundsException;

import dev.nfork.Arp;
import dev.nfork.ByteView;
import dev.nfork.Ethernet;
import dev.nfork.IpAddress;
import dev.nfork.Tcp;
import dev.nfork.internal.port.Frame;
import dev.nfork.testing.TestPacket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class PacketBufferTest {
  @AutoClose private final GuardedBuffer buffer = new GuardedBuffer();

  @Test
  void theLastVerdictCounts() {
    PacketBuffer packet = buffer.load(UDP);
    packet.drop("first");
    packet.send(2);
    assertThat(packet.outPorts).isEqualTo(0b100);

    packet.flood();
    assertThat(packet.outPorts).isEqualTo(0b101);

    packet.drop("last");
    assertThat(packet.outPorts).isEqualTo(Frame.DROPPED);
    assertThat(packet.dropReason).isEqualTo("last");
    assertThatIndexOutOfBoundsException().isThrownBy(() -> packet.send(3));
    assertThatIndexOutOfBoundsException().isThrownBy(() -> packet.send(-1));
  }

  @Test
  void floodReachesEveryOtherPortIfThereIsOne() {
    PacketBuffer alone = buffer.newPacket(1);
    alone.flood();
    assertThat(alone.outPorts).isEqualTo(Frame.DROPPED);
    assertThat(alone.dropReason).isEqualTo("no-port");

    PacketBuffer fresh = buffer.newPacket(Frame.MAX_PORTS);
    fresh.port = -1;
    fresh.flood();
    assertThat(fresh.outPorts).isEqualTo(Long.MAX_VALUE);
  }

  @Test
  void aSliceMayOverlapItsTargetButNotOutlastItsBytes() {
    PacketBuffer packet = buffer.load(UDP.withPayload("abcdefghijklmnopqrst"));
    ByteView head = packet.payload().slice(0, 17);
    packet.payload().slice(3, 17).copyFrom(0, head, 0, 17);
    assertThat(buffer.frame()).isEqualTo(UDP.withPayload("abcabcdefghijklmnopq"));

    packet.resizePayload(16);
    assertThatIndexOutOfBoundsException().isThrownBy(() -> packet.bytes().copyFrom(0, head, 0, 17));
  }

  @Test
  void settersWriteTheirFields() {
    PacketBuffer packet = buffer.load(TCP6);
    packet.ethernet().setSrc(0x0A0B_0C0D_0E0FL);
    packet.ethernet().setDst(Ethernet.BROADCAST);
    packet.ip().setSrc(IpAddress.parse("fd00::1"));
    packet.ip().setDst(IpAddress.parse("fd00::2"));
    packet.ip().setTtl(9);
    packet.setSrcPort(1);
    packet.setDstPort(2);
    packet.tcp().setFlags(Tcp.FIN);
    packet.tcp().setSequence(3);
    packet.tcp().setAcknowledgment(4);

    assertThat(buffer.frame())
        .isEqualTo(
            TestPacket.tcp("fd00::1", 1, "fd00::2", 2)
                .withMacs("0a:0b:0c:0d:0e:0f", "ff:ff:ff:ff:ff:ff")
                .withTtl(9)
                .withFlags(Tcp.FIN)
                .withSequence(3)
                .withAcknowledgment(4));
    assertThat(packet.ethernet().src()).isEqualTo(0x0A0B_0C0D_0E0FL);

    packet.ipv6().setFlowLabel(0xABCDE);
    packet.ip().setTrafficClass(0x12);
    assertThat(packet.bytes().getInt(14)).isEqualTo(0x612A_BCDE);
    assertThat(packet.ip().trafficClass()).isEqualTo(0x12);
    assertThat(packet.ipv6().flowLabel()).isEqualTo(0xABCDE);
  }

  @Test
  void tagsArePushedAndPopped() {
    Ethernet ethernet = buffer.load(UDP).ethernet();
    ethernet.pushVlan(7);
    ethernet.pushVlan(1);
    ethernet.setVlan(8);
    assertThat(buffer.frame()).isEqualTo(UDP.withVlan(7).withVlan(8));
    assertThat(buffer.packet.vlans()).isEqualTo(8 << 12 | 7);

    ethernet.pushVlan(9);
    assertThat(ethernet.vlanCount()).isEqualTo(2);
    assertThat(buffer.packet.isIp()).isFalse();

    ethernet.popVlan();
    ethernet.popVlan();
    ethernet.popVlan();
    assertThat(buffer.frame()).isEqualTo(UDP);
    assertThatIllegalStateException().isThrownBy(ethernet::popVlan);
  }

  @Test
  void anArpRequestBecomesItsReply() {
    TestPacket request = TestPacket.arpRequest("10.0.0.1", "10.0.0.2");
    PacketBuffer packet = buffer.load(request);
    Arp arp = packet.arp();
    IpAddress wanted = arp.targetIp();
    arp.setOperation(Arp.REPLY);
    arp.setTarget(arp.senderMac(), arp.senderIp());
    arp.setSender(0x0200_0000_0002L, wanted);
    packet.ethernet().setDst(arp.targetMac());
    packet.ethernet().setSrc(arp.senderMac());

    assertThat(buffer.frame()).isEqualTo(request.reply());
  }

  @Test
  void anIcmpTypeDecidesWhatTheMessageIs() {
    PacketBuffer packet = buffer.load(ECHO);
    assertThat(packet.icmp().isEchoRequest()).isTrue();
    packet.icmp().setType(11);
    assertThat(packet.icmp().isError()).isTrue();
    assertThat(packet.hasPorts()).isFalse();

    buffer.load(ECHO6).icmp().setType(135);
    assertThat(packet.icmp().isNeighborDiscovery()).isTrue();
    assertThat(packet.icmp().isError()).isFalse();
  }

  @Test
  void growthGivesZerosUpToThePromisedRoom() {
    PacketBuffer packet = buffer.load(UDP);
    packet.shrinkFront(UDP.length());
    packet.growFront(UDP.length() + Frame.MIN_HEADROOM);
    packet.growBack(Frame.MIN_CAPACITY - UDP.length());

    assertThat(buffer.frame().bytes()).hasSize(2048 + 128).containsOnly(0);
    assertThatIndexOutOfBoundsException().isThrownBy(() -> packet.growFront(1));
    assertThatIndexOutOfBoundsException().isThrownBy(() -> packet.growBack(1));
    packet.undo();
    assertThat(buffer.frame()).isEqualTo(UDP);
  }

  @Test
  void copiesMayOverlapAcrossViews() {
    PacketBuffer packet = buffer.load(UDP.withPayload("abcdef"));
    packet.payload().copyFrom(1, packet.bytes(), UDP.length(), 5);

    assertThat(buffer.frame()).isEqualTo(UDP.withPayload("aabcde"));
  }

  @Test
  void aKeptViewThrowsOnceItsHeaderIsGone() {
    PacketBuffer packet = buffer.load(TCP);
    Tcp tcp = packet.tcp();
    Ethernet ethernet = packet.ethernet();
    packet.shrinkBack(TCP.length() - 13);

    assertThat(packet.isRunt()).isTrue();
    assertThatIllegalStateException().isThrownBy(() -> tcp.setWindow(1));
    assertThatIllegalStateException().isThrownBy(() -> tcp.options().getUint8(0));
    assertThatIllegalStateException().isThrownBy(ethernet::src);
  }

  @Test
  void mistakesAreNamedAndChangeNothing() {
    PacketBuffer packet = buffer.load(UDP);

    assertThatIllegalStateException().isThrownBy(packet::tcp).withMessageContaining("isTcp()");
    assertThatIllegalStateException()
        .isThrownBy(() -> packet.ip().setSrc(IpAddress.parse("::1")))
        .withMessageContaining("isIpv6()");
    assertThatIllegalArgumentException().isThrownBy(() -> packet.ip().setTtl(-1));
    assertThatIllegalArgumentException().isThrownBy(() -> packet.setSrcPort(65_536));
    assertThatIllegalArgumentException().isThrownBy(() -> packet.ethernet().pushVlan(4096));
    assertThatIndexOutOfBoundsException().isThrownBy(() -> packet.bytes().setInt(39, 0));
    assertThatIndexOutOfBoundsException().isThrownBy(() -> packet.resizePayload(2048));
    assertThat(buffer.frame()).isEqualTo(UDP);
  }
}

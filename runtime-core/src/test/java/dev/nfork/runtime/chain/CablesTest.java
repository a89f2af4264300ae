package dev.nfork.runtime.chain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nfork.Context;
import dev.nfork.ExitHandler;
import dev.nfork.Field;
import dev.nfork.InitHandler;
import dev.nfork.Ip;
import dev.nfork.IpAddress;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.PacketHandler;
import dev.nfork.PacketSet;
import dev.nfork.PeriodicHandler;
import dev.nfork.Setting;
import dev.nfork.internal.capture.CaptureWriter;
import dev.nfork.internal.fixtures.Cli;
import dev.nfork.internal.fixtures.CutCapture;
import dev.nfork.internal.fixtures.Tools;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.IdlePorts;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.program.Catalog;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.worker.Line;
import dev.nfork.internal.worker.RunPlan;
import dev.nfork.testing.NfTester;
import dev.nfork.testing.TestPacket;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

final class CablesTest {
  private static final TestPacket PACKET = TestPacket.udp("10.0.0.1", 1, "192.0.2.7", 2);

  /** Numbers its ports from wan, and counts by where it believes a packet came from. */
  @NetworkFunction(
      name = "test-backwards",
      ports = {"wan", "lan"})
  abstract static class Backwards {
    @OrphanPacketHandler
    void pass(Packet packet, Context context) {
      context.count(packet.inPort() == 0 ? "wan" : "lan");
      context.count("mtu", context.mtu(0) == 1000 ? 1 : 0);
      packet.flood();
    }
  }

  /** Sends back what comes from one side, with so many copies. */
  @NetworkFunction(
      name = "test-mirror",
      ports = {"lan", "wan"})
  abstract static class Mirror {
    @Setting("0")
    abstract int side();

    @Setting("0")
    abstract int copies();

    @OrphanPacketHandler
    void reflect(Packet packet, Context context) {
      for (int i = 0; i < copies(); i++) {
        context.copy(packet).send(side());
      }
      packet.send(side());
    }
  }

  /** Sends to both sides by itself. */
  @NetworkFunction(
      name = "test-lighthouse",
      ports = {"lan", "wan"})
  abstract static class Lighthouse {
    @InitHandler
    void start(Context context) {
      context.newPacket(60).flood();
    }

    @PeriodicHandler("1ms")
    void tick(Context context) {
      context.newPacket(61).flood();
    }

    @ExitHandler
    void end(Context context) {
      context.newPacket(62).flood();
    }

    @OrphanPacketHandler
    void pass(Packet packet) {
      packet.flood();
    }
  }

  /** Has one set for each port, so that on several cores packets must move. */
  @NetworkFunction(
      name = "test-funnel",
      ports = {"lan", "wan"})
  @PacketSet(ports = "lan", fields = Field.ETHER_TYPE)
  @PacketSet(ports = "wan", fields = Field.SRC_MAC)
  abstract static class Funnel {
    @PacketHandler
    void pass(Packet packet) {
      packet.flood();
    }
  }

  @NetworkFunction(
      name = "test-three",
      ports = {"lan", "wan", "dmz"})
  abstract static class Three {
    @OrphanPacketHandler
    void pass(Packet packet) {
      packet.flood();
    }
  }

  @NetworkFunction(
      name = "test-via",
      ports = {"lan", "wan"})
  abstract static class Via {
    @InitHandler
    void start(Context context) {
      context
          .newPacket(IpAddress.parse("10.0.0.1"), IpAddress.parse("192.0.2.7"), Ip.UDP)
          .sendVia(1, IpAddress.parse("198.51.100.9"));
    }

    @OrphanPacketHandler
    void pass(Packet packet) {
      packet.flood();
    }
  }

  @NetworkFunction(
      name = "test-redirect",
      ports = {"lan", "wan"})
  abstract static class Redirect {
    @OrphanPacketHandler
    void pass(Packet packet) {
      packet.ip().setDst(IpAddress.parse("192.0.2.8"));
      packet.flood();
    }
  }

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"test-backwards, 198.51.100.9", "test-funnel, 198.51.100.9", "test-redirect, none"})
  void aNextHopHoldsUntilAStageChangesTheDestination(String later, String expected) {
    Program chain = Catalog.find("test-via," + later);
    List<String> hops = new ArrayList<>();
    try (OffHeap memory = new OffHeap();
        IdlePorts idle = new IdlePorts(1)) {
      Queues watched =
          (Queues)
              Proxy.newProxyInstance(
                  getClass().getClassLoader(),
                  new Class<?>[] {Queues.class},
                  (_, method, arguments) -> {
                    if (method.getName().equals("transmit")) {
                      Frame frame = ((Frame[]) arguments[0])[(int) arguments[1]];
                      hops.add(
                          frame.hasNextHop
                              ? new IpAddress(frame.nextHopHigh, frame.nextHopLow).toString()
                              : "none");
                    }
                    return method.invoke(idle, arguments);
                  });
      Ports ports =
          (Ports)
              Proxy.newProxyInstance(
                  getClass().getClassLoader(),
                  new Class<?>[] {Ports.class},
                  (_, method, arguments) ->
                      method.getName().equals("open") ? watched : method.invoke(idle, arguments));
      Line line =
          new Line(
              new RunPlan(
                  chain, chain.declaration().settings(Map.of()), List.of("lan", "wan"), 1, 1, 1, 1),
              ports,
              _ -> true,
              memory);
      line.openAll().init();
      line.lane(0).step();
    }

    assertThat(hops).containsExactly(expected);
  }

  @Test
  void aStageMayNumberItsPortsTheOtherWayRound() {
    try (NfTester nf =
        NfTester.named("a=test-backwards,b=test-backwards").mtu("wan", 1000).start()) {
      assertThat(nf.receive("lan", PACKET).ports()).containsExactly("wan");
      assertThat(List.of(nf.counter("a.lan"), nf.counter("b.lan"), nf.counter("a.mtu")))
          .containsOnly(1L);
      assertThat(nf.receive("wan", PACKET).ports()).containsExactly("lan");
      assertThat(nf.counter("a.wan")).isOne();
      assertThat(nf.receive("lan", PACKET.withPayload(new byte[1200])).dropReason())
          .isEqualTo("b.tx-oversize");
    }
  }

  @ParameterizedTest
  @CsvSource({"0, 1", "1, 1", "0, 3"})
  void aPacketThatBouncesIsOneCountedDrop(int copies, int cores) {
    Path in = Tools.capture(folder.resolve("in.pcap"), List.of(PACKET));

    Cli run =
        Cli.run(
            "run a=test-mirror,test-funnel,b=test-mirror --set a.side=1 --set b.copies=%d --in"
                + " lan=%s --cores %d --json -",
            copies, in, cores);

    assertThat(run.out()).containsPattern("\"dropped\" ?: \\{\\s*\"[ab].chain-loop\" ?: 1\\s*}");
    assertThat(run.number("received")).isOne();
    assertThat(run.number("newPacketsDropped") > 0).isEqualTo(copies > 0);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void newPacketsOfEveryKindOfHandlerPassTheOtherStagesBothWays(int cores) throws IOException {
    Path in = folder.resolve("in.pcap");
    try (CaptureWriter writer = CaptureWriter.create(in)) {
      writer.write(1_000_000_000, PACKET.bytes());
      writer.write(1_005_500_000, PACKET.bytes());
    }

    Cli run =
        Cli.run(
            "run a=test-funnel,test-lighthouse,b=test-funnel --in lan=%s --out lan=%s --out wan=%s"
                + " --cores %d --json -",
            in, folder.resolve("lan.pcap"), folder.resolve("wan.pcap"), cores);

    assertThat(run.number("forwarded")).isEqualTo(2);
    assertThat(run.number("newPackets")).isEqualTo(14);
    assertThat(CutCapture.framesOf(folder.resolve("lan.pcap"))).hasSize(7);
    assertThat(CutCapture.framesOf(folder.resolve("wan.pcap"))).hasSize(9);
  }

  @Test
  void moreNewPacketsThanABurstHoldsAllArrive() {
    try (NfTester nf =
        NfTester.named("test-mirror,test-funnel")
            .set("test-mirror.side", "1")
            .set("test-mirror.copies", "60")
            .start()) {
      assertThat(nf.receive("lan", PACKET).ports()).containsExactly("wan");
      assertThat(nf.takeNewPackets()).hasSize(60).allMatch(each -> each.packet().equals(PACKET));
    }
  }

  @Test
  void aStageHasTwoPorts() {
    assertThatThrownBy(() -> NfTester.named("test-funnel,test-three"))
        .hasMessageContaining("a stage has the ports lan and wan");
  }
}

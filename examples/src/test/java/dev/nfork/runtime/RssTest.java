package dev.nfork.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.Field;
import dev.nfork.IpAddress;
import dev.nfork.NetworkFunction;
import dev.nfork.PacketHandler;
import dev.nfork.PacketSet;
import dev.nfork.internal.check.Verifier;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.port.BufferBounds;
import dev.nfork.internal.port.Toeplitz;
import dev.nfork.internal.program.Declaration;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.rss.Nic;
import dev.nfork.internal.rss.RssFields;
import dev.nfork.internal.rss.RssNeed;
import dev.nfork.internal.rss.SetDeclaration;
import dev.nfork.internal.sets.Classifier;
import dev.nfork.internal.sets.SetKey;
import dev.nfork.internal.sets.SetRules;
import dev.nfork.internal.sets.Steering;
import dev.nfork.testing.TestPacket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Plays each NIC from its plan, bit by bit, against the runtime's own steering. */
final class RssTest {
  private static final int FLOWS = 3000;

  @AutoClose final OffHeap memory = new OffHeap();

  @NetworkFunction(
      name = "test-per-host",
      ports = {"lan", "wan"})
  @PacketSet(ports = "lan", fields = Field.SRC_IP)
  @PacketSet(ports = "wan", fields = Field.DST_IP)
  abstract static class PerHost {
    @PacketHandler
    void packet() {}
  }

  private record Arrival(PacketBuffer packet, SetKey key, int nicHash) {}

  static Stream<Declaration> declarations() {
    return Stream.concat(
            Shipped.programs().stream(), Stream.<Program>of(new RssTest_PerHost_NFork()))
        .map(Program::declaration);
  }

  @TestFactory
  Stream<DynamicTest> aSetReachesOneCoreBothWaysAndFlowsSpread() {
    return declarations().map(nf -> DynamicTest.dynamicTest(nf.name(), () -> check(nf)));
  }

  private void check(Declaration nf) {
    List<String> ports = nf.ports().isEmpty() ? List.of("lan", "wan") : nf.ports();
    SetRules rules = new SetRules(nf.packetSets(), ports);
    RssNeed need = RssNeed.of(nf.packetSets(), ports);
    Classifier classifier = new Classifier(rules, memory);
    List<TestPacket> flows = randomFlows();
    boolean bothWays =
        nf.type() == PerHost.class || nf.packetSets().stream().anyMatch(SetDeclaration::symmetric);
    // A set of no fields is one flow, by design.
    boolean spreads = nf.packetSets().stream().noneMatch(set -> set.fields().isEmpty());
    PacketBuffer[] buffers = new PacketBuffer[2 * FLOWS];
    for (int i = 0; i < buffers.length; i++) {
      buffers[i] = buffer(i % 2 == 0 ? flows.get(i / 2) : flows.get(i / 2).reply(), i % 2);
    }
    for (Nic nic : Nic.values()) {
      RssFields granted = nic.grants(need);
      List<Arrival> arrivals = new ArrayList<>();
      for (PacketBuffer packet : buffers) {
        SetKey key = new SetKey(rules);
        classifier.classify(packet, key);
        arrivals.add(new Arrival(packet, key, nicHash(nic, need.fieldsOn(packet.port), packet)));
      }
      for (int queues = 1; queues <= 64; queues++) {
        Steering steering = new Steering(queues, granted, nf.followsFragments());
        int[] owners = new int[arrivals.size()];
        int[] load = new int[queues];
        boolean agrees = true;
        for (int i = 0; i < owners.length; i++) {
          Arrival arrival = arrivals.get(i);
          int queue = Toeplitz.queueOf(arrival.nicHash & (nic.tableEntries - 1), queues);
          owners[i] = steering.ownerOf(arrival.packet, arrival.key, queue);
          agrees &= granted == RssFields.NONE || owners[i] == queue;
          agrees &= i % 2 == 0 || !bothWays || owners[i] == owners[i - 1];
          load[owners[i]]++;
        }
        assertThat(agrees).as("%s, %d queues", nic, queues).isTrue();
        // The table's unevenness, and five standard deviations of flows that count twice.
        double share =
            (double) owners.length
                * Math.ceilDiv(Toeplitz.TABLE_ENTRIES, queues)
                / Toeplitz.TABLE_ENTRIES;
        if (spreads) {
          assertThat((double) IntStream.of(load).max().orElseThrow())
              .as("%s, %d queues", nic, queues)
              .isLessThan(share + 5 * Math.sqrt(2 * share));
          assertThat(load).doesNotContain(0);
        }
      }
    }
  }

  private static List<TestPacket> randomFlows() {
    Random random = new Random(1);
    List<TestPacket> flows = new ArrayList<>();
    for (int i = 0; i < FLOWS; i++) {
      boolean ipv6 = i % 3 == 0;
      Supplier<String> address =
          () ->
              (ipv6
                      ? new IpAddress(random.nextLong(), random.nextLong())
                      : IpAddress.ipv4(random.nextInt()))
                  .toString();
      flows.add(
          i % 2 == 0
              ? TestPacket.tcp(
                  address.get(), random.nextInt(65_536), address.get(), random.nextInt(65_536))
              : TestPacket.udp(
                  address.get(), random.nextInt(65_536), address.get(), random.nextInt(65_536)));
    }
    return flows;
  }

  private PacketBuffer buffer(TestPacket frame, int port) {
    PacketBuffer packet = new PacketBuffer(BufferBounds.FIXED, memory, 2);
    packet.address = memory.allocate(frame.length());
    packet.length = frame.length();
    packet.port = port;
    Memory.copyFromArray(frame.bytes(), 0, packet.address, packet.length);
    packet.begin();
    return packet;
  }

  private static int nicHash(Nic nic, List<Field> fields, PacketBuffer packet) {
    ByteBuffer input = ByteBuffer.allocate(36);
    for (Field field : fields) {
      IpAddress address = field == Field.SRC_IP ? packet.ip().src() : packet.ip().dst();
      if (field == Field.SRC_PORT || field == Field.DST_PORT) {
        input.putShort((short) (field == Field.SRC_PORT ? packet.srcPort() : packet.dstPort()));
      } else if (address.isIpv4()) {
        input.putInt(address.ipv4Bits());
      } else {
        input.putLong(address.high()).putLong(address.low());
      }
    }
    return Toeplitz.hash(
        Toeplitz.symmetricKey(nic.keyBytes), Arrays.copyOf(input.array(), input.position()));
  }

  @Test
  void theCommandGivesFieldsAndKeyOrSaysWhatIsUnsupported() {
    assertThat(Cli.run("rss firewall --nic E810").out())
        .contains("SRC_IP, DST_IP, SRC_PORT, DST_PORT", "6d5a".repeat(26) + " ");
    assertThat(Cli.run("rss test-per-host --nic x710").out())
        .containsSubsequence("lan", "SRC_IP", "wan", "DST_IP", "rte_flow");
    assertThat(Cli.run("rss test-per-host --nic 82599").out())
        .contains("cannot hash SRC_IP, DST_IP alone", "software steering");
    assertThat(Cli.run("rss test-per-host --nic ena --json -").out())
        .contains("\"steering\" : \"software\"");
    assertThat(Cli.run("rss firewall --nic e811").err()).contains("did you mean 'e810'?");
  }

  @Test
  void everyShippedNfPassesTheVerifier() {
    assertThat(Shipped.programs())
        .isNotEmpty()
        .allSatisfy(program -> Verifier.require(program.declaration().type()));
  }
}

package dev.nfork.examples.loadbalancer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nfork.IpAddress;
import dev.nfork.internal.fixtures.Cli;
import dev.nfork.internal.fixtures.Tools;
import dev.nfork.testing.NfTester;
import dev.nfork.testing.TestPacket;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class LoadBalancerTest {
  private static final String VIP = "192.0.2.100";

  @TempDir Path folder;

  private static TestPacket request(int client) {
    return TestPacket.tcp("198.51." + client / 200 + "." + (1 + client % 200), 40_000, VIP, 80);
  }

  private static List<String> backendsOf(NfTester nf, int clients) {
    return IntStream.range(0, clients)
        .mapToObj(client -> nf.receive("wan", request(client)).packet().dstIp())
        .toList();
  }

  private static void miss(NfTester nf, String backend, int probes) {
    nf.call(
        LoadBalancer.class, it -> it.servers().get(IpAddress.parse(backend)).unanswered = probes);
  }

  @Test
  void spreadsEvenlyAndTheSameWhateverTheOrderOfBackendsOrTheRoomInTheTable() {
    try (NfTester one = NfTester.of(LoadBalancer.class).start();
        NfTester two =
            NfTester.of(LoadBalancer.class)
                .set("backends", "10.1.0.3,10.1.0.1,10.1.0.2")
                .set("packetSet.capacity", "10")
                .start()) {
      List<String> chosen = backendsOf(one, 3000);

      assertThat(
              chosen.stream()
                  .collect(Collectors.groupingBy(backend -> backend, Collectors.counting())))
          .hasSize(3)
          .allSatisfy((_, count) -> assertThat(count).isBetween(900L, 1100L));
      assertThat(backendsOf(two, 3000)).isEqualTo(chosen);
      assertThat(two.counter("table-full")).isEqualTo(2990);
      two.advance(Duration.ofHours(1));
      backendsOf(two, 10);
      assertThat(two.counter("table-full")).isEqualTo(2990);
    }
  }

  @Test
  void losingABackendMovesFewOthersSlots() {
    List<IpAddress> backends = IntStream.range(1, 11).mapToObj(IpAddress::ipv4).toList();
    List<Boolean> healthy = new ArrayList<>(Collections.nCopies(10, true));
    Maglev before = Maglev.after(null, backends, List.copyOf(healthy), 65_537);
    healthy.set(4, false);
    Maglev after = Maglev.after(before, backends, healthy, 65_537);

    long moved =
        IntStream.range(0, 10_000)
            .mapToObj(IpAddress::ipv4)
            .filter(
                client ->
                    !before.backendOf(client, 1, 2, 6).equals(backends.get(4))
                        && !before
                            .backendOf(client, 1, 2, 6)
                            .equals(after.backendOf(client, 1, 2, 6)))
            .count();
    assertThat(moved).isLessThan(100);
  }

  @Test
  void aFlowKeepsItsBackendWhileThatIsHealthy() {
    try (NfTester nf = NfTester.of(LoadBalancer.class).start()) {
      List<String> first = backendsOf(nf, 100);
      miss(nf, "10.1.0.2", 3);
      nf.advance(Duration.ofSeconds(1));
      List<String> second = backendsOf(nf, 100);
      miss(nf, "10.1.0.2", 0);
      nf.advance(Duration.ofSeconds(1));

      assertThat(second).doesNotContain("10.1.0.2").isEqualTo(backendsOf(nf, 100));
      assertThat(IntStream.range(0, 100))
          .allMatch(i -> first.get(i).equals("10.1.0.2") || first.get(i).equals(second.get(i)));
      assertThat(nf.alerts("backend-up")).containsExactly(Map.of("backend", "10.1.0.2"));
    }
  }

  @Test
  void withNoHealthyBackendItSaysSoOnceAndTriesAll() {
    try (NfTester nf = NfTester.of(LoadBalancer.class).start()) {
      for (String backend : List.of("10.1.0.1", "10.1.0.2", "10.1.0.3")) {
        assertThat(nf.alerts("no-healthy-backend")).isEmpty();
        miss(nf, backend, 3);
        nf.advance(Duration.ofSeconds(5));
      }

      assertThat(nf.alerts("no-healthy-backend")).hasSize(1);
      assertThat(nf.alerts("backend-down")).hasSize(3);
      assertThat(nf.alerts("backend-up")).isEmpty();
      assertThat(backendsOf(nf, 100)).contains("10.1.0.1", "10.1.0.2", "10.1.0.3");
    }
  }

  @Test
  void errorsAndFragmentsReachTheFlowsBackendWithOrWithoutItsEntry() {
    try (NfTester nf = NfTester.of(LoadBalancer.class).start()) {
      for (int client = 0; client < 30; client++) {
        TestPacket error = request(client).reply().icmpError("192.0.2.1", 3, 4);
        String backend = nf.receive("wan", error).packet().dstIp();

        assertThat(
                nf.receive(
                    "wan", request(client).withPayload(new byte[2000]).fragments(1000).reversed()))
            .hasSize(3)
            .allMatch(part -> part.packet().dstIp().equals(backend));
        assertThat(nf.receive("wan", error).packet().dstIp()).isEqualTo(backend);
      }
    }
  }

  @Test
  void aFullSizePacketThatMayNotBeFragmentedIsAnswered() {
    byte[] frame = request(1).withPayload(new byte[1460]).bytes();
    frame[20] = 0x40;
    try (NfTester nf = NfTester.of(LoadBalancer.class).start()) {
      assertThat(nf.receive("wan", TestPacket.of(frame).withTtl(64)).dropReason())
          .isEqualTo("too-big");

      TestPacket error = nf.takeNewPackets().getFirst().packet();
      assertThat(error.toString()).contains("type 3, code 4").doesNotContain("bad checksum");
      assertThat(ByteBuffer.wrap(error.bytes()).getInt(38)).isEqualTo(1480);
    }
  }

  /** tshark reassembles the tunnel's fragments, and checks the checksum of the segment inside. */
  @ParameterizedTest
  @CsvSource({
    "ipip, 10.1.0.1, 192.0.2.100",
    "gre, 10.1.0.1, 192.0.2.100",
    "ipip, 2001:db8:1::1, 192.0.2.100",
    "gre, 2001:db8:1::1, 2001:db8::100",
    "ipip, 10.1.0.1, 2001:db8::100"
  })
  void tsharkFindsThePacketInTheTunnel(String forwarding, String backend, String vip)
      throws Exception {
    boolean ipv6 = vip.contains(":");
    TestPacket small =
        TestPacket.tcp(ipv6 ? "2001:db8:9::9" : "198.51.100.9", 49998, vip, 49999)
            .withPayload("hello");
    TestPacket large = small.withSequence(5).withPayload(new byte[ipv6 ? 1300 : 1460]).withVlan(7);
    Path out = folder.resolve("out.pcap");
    Cli run =
        Cli.run(
            "run load-balancer --in wan=%s --out lan=%s --set forwarding=%s --set backends=%s --set"
                + " vip=%s",
            Tools.capture(folder.resolve("in.pcap"), List.of(small, large)),
            out,
            forwarding,
            backend,
            vip);

    assertThat(run.code()).as(run.err()).isZero();
    assertThat(
            Tools.tshark(
                out,
                folder,
                "tcp && !_ws.malformed" + (forwarding.equals("gre") ? " && gre" : ""),
                "tcp.len",
                "tcp.checksum.status"))
        .containsExactly("5\t1", (ipv6 ? 1300 : 1460) + "\t1");
    assertThat(
            Tools.tshark(
                out, folder, "frame.len > 1518 || ip.checksum.status == 0", "frame.number"))
        .isEmpty();
  }

  @Test
  void aTableSizeThatIsNotPrimeIsRefused() {
    assertThatThrownBy(() -> NfTester.of(LoadBalancer.class).set("tableSize", "65536").start())
        .hasMessageContaining("must be a prime");
  }
}

package dev.nfork.examples.live;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

final class BridgeLiveIT extends LiveTest {
  private static final int TRANSFER_BYTES = 32 << 20;

  @Test
  void carriesPingAndTcpOnTwoCores() throws Exception {
    wireInLine();
    client.configure("10.0.0.1/24", "");
    server.configure("10.0.0.2/24", "");
    RunningNf bridge = middle.startNf("bridge --dev a=lan0 --dev b=wan0");

    ping(client, "10.0.0.2");
    ping(server, "-s 4000 10.0.0.1");
    client.iperf(server, "10.0.0.2", "--parallel 4 --bytes " + TRANSFER_BYTES);

    // iperf3 stops once the last byte is written, when some are still in socket buffers.
    assertThat(bridge.stop().forwarded()).isGreaterThan(TRANSFER_BYTES / 1500 / 2);
  }

  @Test
  void followsAHostThatMoves() throws Exception {
    wireInLine();
    Lab.Host elsewhere = lab.host();
    lab.connect(elsewhere, "eth0", middle, "third");
    String arrive = "ip link set eth0 address 02:00:00:00:00:77; ip addr add 10.0.0.2/24 dev eth0";
    client.configure("10.0.0.1/24", "");
    server.script(arrive);
    RunningNf bridge = middle.startNf("bridge --dev a=lan0 --dev b=wan0 --dev c=third");
    ping(client, "10.0.0.2");

    server.script("ip addr flush dev eth0; ip link set eth0 address 02:00:00:00:00:78");
    assertNoAnswer(client, "10.0.0.2");
    elsewhere.script(arrive);

    ping(elsewhere, "10.0.0.1");
    ping(client, "10.0.0.2");
    bridge.stop();
  }

  @Test
  void runsOnNullDevices() throws Exception {
    lab.host()
        .startNfork("run bridge --dev a=net_null0 --dev b=net_null1 --seconds 1 --json counts.json")
        .awaitSuccess();

    Counts counts = Counts.read(folder.resolve("counts.json"));
    counts.assertAddUp();
    assertThat(counts.received()).isPositive();
  }
}

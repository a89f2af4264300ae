package dev.nfork.examples.live;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.fixtures.Tools;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The other end of the tunnel is Linux's. */
final class VxlanLiveIT extends LiveTest {
  @ParameterizedTest
  @CsvSource({"192.0.2., 24, 1450", "fd00::, 64, 1430"})
  void twoHostsShareALink(String underlay, int length, int mtu) throws Exception {
    wireInLine();
    server.configure(underlay + "2/" + length, "");
    String device = "vx0 type vxlan id 42 dstport 4789 dev eth0 remote " + underlay + 1;
    Tools.require(server.start("ip link add " + device).awaitExit() == 0, "needs Linux's vxlan");
    server.script("ip addr add 10.0.0.2/24 dev vx0; ip link set vx0 up");
    client.configure("10.0.0.1/24", "");
    RunningNf vxlan =
        middle.startNf(
            "vxlan --dev lan=lan0 --dev wan=wan0 --set vni=42 --warm-up 0 --address wan=%s1/%d --set local=%1$s1 --set remote=%1$s2"
                .formatted(underlay, length));

    ping(client, "10.0.0.2");
    // Linux takes these in fragments, as their sender has not asked to be told.
    ping(client, "-M dont -s 1472 10.0.0.2");
    client.iperf(server, "10.0.0.2", "--bytes 4M --bidir");
    assertThat(client.start("ping -n -c 1 -W 5 -M do -s 1472 10.0.0.2").awaitExit()).isPositive();
    assertThat(client.run("ip route get 10.0.0.2")).contains("mtu " + mtu);

    assertThat(vxlan.stop().dropped())
        .containsKey("too-big")
        .doesNotContainKeys("tx-oversize", "rx-offload", "malformed");
  }
}

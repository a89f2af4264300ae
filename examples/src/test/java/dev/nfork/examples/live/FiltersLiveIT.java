package dev.nfork.examples.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

final class FiltersLiveIT extends LiveTest {
  @BeforeEach
  void wire() throws Exception {
    wireInLine();
    client.script("ip addr add 10.0.0.1/24 dev eth0; ip addr add 2001:db8::1/64 dev eth0");
    server.script("ip addr add 10.0.0.2/24 dev eth0; ip addr add 2001:db8::2/64 dev eth0");
  }

  @Test
  void theFirewallPassesRepliesAndBlocksTheRest() throws Exception {
    RunningNf firewall = middle.startNf("firewall --dev lan=lan0 --dev wan=wan0");
    server.startWeb("serve outside");
    client.startWeb("serve inside");

    for (String host : List.of("10.0.0.%d", "2001:db8::%d")) {
      String url = host.contains(":") ? "http://[" + host + "]/" : "http://" + host + "/";
      ping(client, host.formatted(2));
      ping(client, "-s 4000 " + host.formatted(2));
      assertThat(client.run("curl -sSg --max-time 20 " + url.formatted(2))).isEqualTo("outside\n");
      client.iperf(server, host.formatted(2), "--udp --bitrate 1M --time 1 --reverse");

      assertNoAnswer(server, host.formatted(1));
      assertThat(server.start("curl -sSg --max-time 1 " + url.formatted(1)).awaitExit())
          .as("times out")
          .isEqualTo(28);
    }
    assertThat(firewall.stop().dropped()).containsOnlyKeys("no-session");
  }

  @Test
  void thePolicerHoldsItsRate() throws Exception {
    RunningNf policer =
        middle.startNf("policer --dev lan=lan0 --dev wan=wan0 --set rate=1M --set burst=64k");

    String report =
        client.iperf(
            server, "10.0.0.2", "--udp --length 1400 --bitrate 16M --time 5 --reverse --format k");

    Matcher received = Pattern.compile("(\\d+) Kbits/sec.*receiver").matcher(report);
    assertThat(received.find()).as(report).isTrue();
    double frameBytesPerSecond = Double.parseDouble(received.group(1)) * 1000 / 8 * 1442 / 1400;
    assertThat(frameBytesPerSecond).isCloseTo(1e6, withinPercentage(5));
    assertThat(policer.stop().dropped()).containsKey("over-rate");
  }

  @Test
  void anAddressedPortSpeaksNeighbourDiscovery() throws Exception {
    client.script(
        "ip addr add 2001:db8:1::2/64 dev eth0; ip route add 2001:db8:2::/64 via 2001:db8:1::1");
    server.script(
        "ip addr add 2001:db8:2::2/64 dev eth0; ip route add 2001:db8:1::/64 via 2001:db8:2::1");
    RunningNf firewall =
        middle.startNf(
            "firewall --dev lan=lan0 --dev wan=wan0 --address lan=2001:db8:1::1/64 --address"
                + " wan=2001:db8:2::1/64");

    ping(client, "2001:db8:1::1");
    assertThat(ping(client, "2001:db8:2::2")).contains("icmp_seq=1 ");
    firewall.stop();
  }
}

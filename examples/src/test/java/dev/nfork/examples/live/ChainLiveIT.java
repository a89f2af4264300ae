package dev.nfork.examples.live;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

final class ChainLiveIT extends LiveTest {
  private static final String EDGE =
      "policer,firewall,nat --dev lan=lan0 --dev wan=wan0 --address lan=192.168.1.1/24"
          + " --address wan=192.0.2.1/24 --set nat.publicAddresses=192.0.2.9"
          + " --set policer.rate=1G --set policer.burst=64MiB --warm-up 0.2";

  @Test
  void anEdgeCarriesTheKernelsTrafficThroughChangesAndATakeOver() throws Exception {
    wireInLine();
    client.configure("192.168.1.2/24", "192.168.1.1");
    server.configure("192.0.2.7/24", "");
    RunningNf first = middle.startNf(EDGE + " --control edge", 1);
    server.startWeb("serve origin");

    ping(client, "-s 3000 192.0.2.7");
    assertThat(client.run("curl -sS --max-time 20 http://192.0.2.7/peer")).endsWith("192.0.2.9");
    RunningNf second = middle.startNf(EDGE + " --take-over edge", 2);
    first.program().awaitSuccess();

    assertThat(ctl("edge", "show nat.mappings --where protocol=tcp")).contains("192.168.1.2");
    ping(client, "-s 3000 192.0.2.7");
    client.iperf(server, "192.0.2.7", "--parallel 4 --bytes 16M");
    client.iperf(server, "192.0.2.7", "--parallel 4 --bytes 16M --reverse");
    client.run("curl -sS --max-time 60 -o got http://192.0.2.7/big");
    assertThat(folder.resolve("got")).hasSameBinaryContentAs(folder.resolve("big"));

    ctl("edge", "set firewall.rules=deny");
    assertThat(client.start("curl -sS --max-time 1 http://192.0.2.7").awaitExit()).isEqualTo(28);
    assertThat(second.stop().dropped()).containsKey("firewall.denied");
  }
}

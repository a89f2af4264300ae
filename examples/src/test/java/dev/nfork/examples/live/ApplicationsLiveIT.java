package dev.nfork.examples.live;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import org.junit.jupiter.api.Test;

final class ApplicationsLiveIT extends LiveTest {
  private void wire() throws Exception {
    wireInLine();
    client.configure("10.0.0.1/24", "");
    server.configure("10.0.0.2/24", "");
  }

  @Test
  void portscanFlagsNmapAndNotCurl() throws Exception {
    lab.requireTools("nmap");
    wire();
    RunningNf nf = middle.startNf("portscan --dev lan=lan0 --dev wan=wan0 --alerts alerts.jsonl");
    client.startWeb("serve client");
    server.run("curl -sS --max-time 20 http://10.0.0.1/?[1-20]");
    client.run("nmap -n -Pn -p 1-100 --host-timeout 30s 10.0.0.2");
    nf.stop();
    assertThat(Files.readAllLines(folder.resolve("alerts.jsonl")))
        .singleElement()
        .asString()
        .contains("port-scan", "\"scanner\":\"10.0.0.1\"");
  }

  @Test
  void webCacheAnswersCurlItselfAlsoAfterLoss() throws Exception {
    Lab.Host lan = lab.networkSwitch();
    lab.plug(middle, "lan0", lan);
    lab.connect(client, "eth0", lan, "client");
    lan.run("ip link set client master br0");
    lab.connect(server, "eth0", middle, "wan0");
    client.configure("10.0.0.1/24", "");
    server.configure("10.0.0.2/24", "");
    RunningNf nf = middle.startNf("web-cache --dev lan=lan0 --dev wan=wan0");
    Program origin = server.startWeb("serve origin");
    String curl = "curl -sS --max-time 60 http://10.0.0.2/";
    client.run(curl + "page -o miss");
    client.run(curl + "page -o hit");
    /* A queue that holds three segments loses most of each burst. */
    lan.run("tc qdisc add dev client root tbf rate 4mbit burst 3000 limit 4600");
    client.run(curl + "page -o lossy");
    assertThat(lan.run("tc -s qdisc show dev client")).containsPattern("dropped [1-9]");

    assertThat(folder.resolve("miss"))
        .hasSize(40_000)
        .hasSameBinaryContentAs(folder.resolve("hit"))
        .hasSameBinaryContentAs(folder.resolve("lossy"));
    assertThat(origin.output()).containsOnlyOnce("asked /page");
    assertThat(client.run(curl + "mine -b user=a")).isEqualTo("for user=a");
    assertThat(client.run(curl + "mine -b user=b")).isEqualTo("for user=b");
    assertThat(client.run(curl + "mine")).isEqualTo("for ");
    nf.stop();
  }

  @Test
  void twoIpsecEndsCarryTcp() throws Exception {
    Lab.Host far = lab.host();
    lab.connect(client, "eth0", middle, "lan0");
    lab.connect(middle, "wan0", far, "wan0");
    lab.connect(server, "eth0", far, "lan0");
    client.configure("10.1.0.2/24", "10.1.0.1");
    server.configure("10.2.0.2/24", "10.2.0.1");
    RunningNf one = middle.startNf(tunnelEnd(1, 2));
    RunningNf other = far.startNf(tunnelEnd(2, 1));

    ping(client, "10.2.0.2");
    client.iperf(server, "10.2.0.2", "--parallel 2 --bytes 16M");
    client.iperf(server, "10.2.0.2", "--bytes 8M --reverse");
    assertThat(one.stop().dropped()).containsKey("too-big").doesNotContainKey("bad-tag");
    assertThat(other.stop().dropped()).doesNotContainKey("bad-tag");
  }

  private static String tunnelEnd(int self, int peer) {
    return ("ipsec --dev lan=lan0 --dev wan=wan0 --address lan=10.%1$d.0.1/24 --address"
            + " wan=192.0.2.%1$d/24 --set local=192.0.2.%1$d --set peer=192.0.2.%2$d --set"
            + " outboundKey=%1$040d --set inboundKey=%2$040d")
        .formatted(self, peer);
  }
}

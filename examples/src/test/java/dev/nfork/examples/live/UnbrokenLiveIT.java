package dev.nfork.examples.live;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The kernel's TCP connections, held open through a NAT, a firewall and a balancer in a row. */
final class UnbrokenLiveIT extends LiveTest {
  private static final String VIP = "192.0.2.100";
  private static final String COMMON = " --dev lan=lan0 --dev wan=wan0 --warm-up 0.2";
  private static final String NAT =
      "nat --address lan=192.168.1.1/24 --address wan=10.2.0.1/24 --gateway wan=10.2.0.2" + COMMON;
  private static final String FIREWALL = "firewall" + COMMON;
  private static final String BALANCER =
      "load-balancer --address wan=10.2.0.2/24 --address lan=10.1.0.254/24 --set probePort=0"
          + COMMON;

  private Lab.Host filter;
  private Lab.Host front;

  private record Stage(Lab.Host host, String name, String arguments) {
    RunningNf start(String more, int cores) throws Exception {
      return host.startNf(arguments + " --state " + name + ".state " + more + " " + name, cores);
    }
  }

  @BeforeEach
  void wire() throws Exception {
    filter = lab.host();
    front = lab.host();
    Lab.Host back = lab.networkSwitch();
    lab.connect(client, "eth0", middle, "lan0");
    lab.connect(middle, "wan0", filter, "lan0");
    lab.connect(filter, "wan0", front, "wan0");
    lab.plug(front, "lan0", back);
    client.configure("192.168.1.2/24", "192.168.1.1");
    for (int i = 1; i <= 3; i++) {
      Lab.Host backend = lab.host();
      lab.plug(backend, "eth0", back);
      backend.configure("10.1.0." + i + "/24", "10.1.0.254");
      backend.script(
          "cd /proc/sys/net/ipv4/conf/all; echo 1 >arp_ignore; echo 2 >arp_announce; ip addr add "
              + VIP
              + "/32 dev lo");
      backend.startTalk("serve b" + i);
    }
  }

  private Program connect(int count) throws Exception {
    return client.startTalk("hold " + VIP + " " + count);
  }

  @Test
  void twoHundredConnectionsOutliveEveryKindOfChange() throws Exception {
    Path config =
        Files.writeString(
            folder.resolve("balancer.properties"), "backends=10.1.0.1,10.1.0.2,10.1.0.3");
    List<Stage> stages =
        List.of(
            new Stage(middle, "nat", NAT),
            new Stage(filter, "firewall", FIREWALL),
            new Stage(front, "balancer", BALANCER + " --config " + config));
    List<RunningNf> running = new ArrayList<>();
    for (Stage stage : stages) {
      running.add(stage.start("--control", 1));
    }
    Program held = connect(200);
    assertThat(held.output()).contains("b1", "b2", "b3");

    // With the state lost, this rule would break them all, and the drain a third of them.
    Files.writeString(config, "backends=10.1.0.2,10.1.0.3");
    assertThat(ctl("balancer", "reload")).contains("backends");
    Program later = connect(30);
    assertThat(later.output()).doesNotContain("b1");
    Path rules = Files.writeString(folder.resolve("rules.txt"), "deny tcp to any port 80");
    ctl("firewall", "set rules=@" + rules);
    assertThat(client.start("curl -sS --max-time 1 http://" + VIP).awaitExit()).isEqualTo(28);

    for (int i = 0; i < stages.size(); i++) {
      running.get(i).stop();
      running.set(
          i, stages.get(i).start((i == 1 ? "--set rules=@rules.txt " : "") + "--control", 1));
    }
    for (int i = 0; i < stages.size(); i++) {
      RunningNf successor =
          stages.get(i).start((i == 1 ? "--set rules=@rules.txt " : "") + "--take-over", 2);
      running.set(i, successor).program().awaitSuccess();
      assertThat(ctl(stages.get(i).name, "status"))
          .contains("on 2 cores", "process " + successor.program().pid());
    }

    Files.createFile(folder.resolve("enough"));
    assertThat(held.awaitSuccess()).endsWith("kept 200\n");
    assertThat(later.awaitSuccess()).endsWith("kept 30\n");
    assertThat(ctl("balancer", "show packetSet --where backend=10.1.0.1"))
        .contains("srcIp=10.2.0.1");
    for (RunningNf nf : running) {
      assertThat(nf.stop().forwarded()).isPositive();
    }
  }
}

package dev.nfork.examples.live;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

final class LoadBalancerLiveIT extends LiveTest {
  private static final String VIP = "192.0.2.100";

  private final List<Program> webServers = new ArrayList<>();
  private Lab.Host front;
  private Lab.Host back;

  /**
   * The middle host routes between the client and two subnets: the balancers' and the backends'.
   */
  @BeforeEach
  void wire() throws Exception {
    front = lab.networkSwitch();
    back = lab.networkSwitch();
    lab.connect(client, "eth0", middle, "clients");
    lab.plug(middle, "front", front);
    lab.plug(middle, "back", back);
    client.configure("10.9.0.2/24", "10.9.0.1");
    middle.script(
        """
        cd /proc/sys/net/ipv4; echo 1 >ip_forward; echo 1 >fib_multipath_hash_policy
        for each in conf/*/rp_filter; do echo 0 >$each; done
        ip addr add 10.9.0.1/24 dev clients; ip addr add 10.2.0.254/24 dev front; ip addr add 10.1.0.254/24 dev back
        """);
    for (int i = 1; i <= 3; i++) {
      Lab.Host backend = lab.host();
      lab.plug(backend, "eth0", back);
      backend.configure("10.1.0." + i + "/24", "10.1.0.254");
      backend.script(
          "cd /proc/sys/net/ipv4/conf/all; echo 1 >arp_ignore; echo 2 >arp_announce; ip addr add "
              + VIP
              + "/32 dev lo");
      webServers.add(backend.startWeb("serve b" + i));
    }
  }

  private RunningNf balancer(int number) throws Exception {
    Lab.Host host = lab.host();
    lab.plug(host, "wan0", front);
    lab.plug(host, "lan0", back);
    return host.startNf(
        "load-balancer --dev lan=lan0 --dev wan=wan0 --address wan=10.2.0.%d/24 --address lan=10.1.0.%d/24"
                .formatted(number, 100 + number)
            + " --set vip="
            + VIP
            + " --set backends=10.1.0.1,10.1.0.2,10.1.0.3");
  }

  private Map<String, Long> answersToCurl(int requests) throws Exception {
    return client
        .run("curl -sS --max-time 10 -H Connection:close http://" + VIP + "/[1-" + requests + "]")
        .lines()
        .collect(Collectors.groupingBy(name -> name, Collectors.counting()));
  }

  /** The backends that answered on each open connection, before and after. */
  private List<List<String>> askAgain(Program holder) throws Exception {
    Files.createFile(folder.resolve("again"));
    return holder
        .awaitSuccess()
        .lines()
        .map(line -> Stream.of(line.split(" ", -1)).skip(1).toList())
        .toList();
  }

  @Test
  void spreadsEvenlyAndAvoidsABackendThatStops() throws Exception {
    RunningNf balancer = balancer(1);
    middle.run("ip route add " + VIP + " via 10.2.0.1");

    // Five standard deviations either way.
    assertThat(answersToCurl(300))
        .containsOnlyKeys("b1", "b2", "b3")
        .allSatisfy((_, count) -> assertThat(count).isBetween(59L, 141L));

    Program holder = client.startWeb("hold " + VIP + " 24");
    webServers.get(1).kill();
    balancer.program().awaitText("backend-down");

    assertThat(answersToCurl(60)).containsOnlyKeys("b1", "b3");
    List<List<String>> answers = askAgain(holder);
    assertThat(answers.getFirst()).doesNotContain("lost");
    assertThat(answers.getLast())
        .isEqualTo(
            answers.getFirst().stream().map(name -> name.equals("b2") ? "lost" : name).toList());
    balancer.stop();
  }

  @Test
  void connectionsSurviveTheLossOfOneOfTwoInstances() throws Exception {
    RunningNf first = balancer(1);
    RunningNf second = balancer(2);
    middle.run("ip route add " + VIP + " nexthop via 10.2.0.1 nexthop via 10.2.0.2");
    Program holder = client.startWeb("hold " + VIP + " 40");

    String sent =
        middle.script(
            "for port in $(seq 40000 40039); do ip route get "
                + VIP
                + " ipproto tcp sport $port dport 80; done");
    assertThat(sent).as("the router uses both").contains("via 10.2.0.1", "via 10.2.0.2");
    first.program().kill();
    middle.run("ip route replace " + VIP + " via 10.2.0.2");

    List<List<String>> answers = askAgain(holder);
    assertThat(answers.getLast()).isEqualTo(answers.getFirst()).doesNotContain("lost");

    assertThat(second.stop().forwarded()).isPositive();
  }
}

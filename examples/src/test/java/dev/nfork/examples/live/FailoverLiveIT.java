package dev.nfork.examples.live;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.fixtures.Cli;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Two machines between two switches, with a link of their own, and the kernel's TCP through
 * whichever is active.
 */
final class FailoverLiveIT extends LiveTest {
  private static final String SERVER = "198.51.100.2";
  private static final String COMMON =
      " --dev lan=eth1 --dev wan=eth2 --address lan=192.168.1.1/24 --address wan=198.51.100.1/24"
          + " --warm-up 0.2 --metrics 9100 --replication-key key";

  private final List<Lab.Host> machines = new ArrayList<>();

  @BeforeEach
  void wire() throws Exception {
    Lab.Host lan = lab.networkSwitch();
    Lab.Host wan = lab.networkSwitch();
    lab.plug(client, "eth0", lan);
    lab.plug(server, "eth0", wan);
    for (int i = 0; i < 2; i++) {
      machines.add(lab.host());
      lab.plug(machines.get(i), "eth1", lan);
      lab.plug(machines.get(i), "eth2", wan);
    }
    lab.connect(machines.get(0), "eth3", machines.get(1), "eth3");
    for (int i = 0; i < 2; i++) {
      machines.get(i).run("ip addr add 10.9.0.%d/30 dev eth3".formatted(1 + i));
    }
    client.configure("192.168.1.2/24", "192.168.1.1");
    server.configure(SERVER + "/24", "198.51.100.1");
    server.startTalk("serve s");
    client.script("umask 077; od -An -tx1 -N32 /dev/urandom >key");
  }

  private RunningNf start(int side, String arguments, int cores) throws Exception {
    return machines
        .get(side)
        .startNf(
            "%s%s --replicate 10.9.0.%d:7000,10.9.0.%d:7000 --control %d.ctl"
                .formatted(arguments, COMMON, 1 + side, 2 - side, side),
            cores);
  }

  private String ctl(int side, String words) {
    return ctl(side + ".ctl", words);
  }

  private void awaitStatus(int side, String... texts) throws InterruptedException {
    for (int i = 0; i < 600 && !Stream.of(texts).allMatch(ctl(side, "status")::contains); i++) {
      Thread.sleep(100);
    }
    assertThat(ctl(side, "status")).contains(texts);
  }

  /** With the shipped files, in which only the paths change. */
  private Program startKeepalived(int side) throws Exception {
    lab.requireTools("keepalived", "setpriv");
    Path deploy = Path.of("src/deploy");
    // keepalived runs only a script that belongs to root.
    Path bin = Files.createDirectory(folder.resolve("bin" + side));
    Files.copy(deploy.resolve("nfork-keepalived"), bin.resolve("nfork-keepalived"));
    Files.writeString(
        folder.resolve(side + ".conf"),
        Files.readString(deploy.resolve("keepalived.conf"))
            .replace("/opt/nfork/nf.jar", Lab.nfork().getLast())
            .replace("/opt/nfork", bin.toString())
            .replace("/run/nfork/ctl", folder.resolve(side + ".ctl").toString())
            .replace("/run/nfork-", folder.resolve(side + "-").toString()));
    return machines
        .get(side)
        .start(
            "env JAVA_HOME=%s keepalived --vrrp --dont-fork --log-console --no-syslog --use-file %2$s.conf --pid %2$s.pid --vrrp_pid %2$s.vrrp.pid"
                .formatted(System.getProperty("java.home"), folder.resolve("" + side)));
  }

  private void assertAllKept(Program held, int count) throws Exception {
    Files.createFile(folder.resolve("enough"));
    assertThat(held.awaitSuccess()).endsWith("kept " + count + "\n");
  }

  /**
   * The NAT's public address is one that it claims, so the server must be told where that has gone.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "nat --set publicAddresses=198.51.100.9",
        "firewall",
        "firewall,nat --set nat.publicAddresses=198.51.100.9"
      })
  void aThousandConnectionsOutliveTheActiveSide(String nf) throws Exception {
    RunningNf first = start(0, nf + " --standby", 1);
    startKeepalived(0);
    RunningNf second = start(1, nf + " --standby", 1);
    awaitStatus(0, "It is active");
    startKeepalived(1).awaitText("Entering BACKUP STATE");
    Program held = client.startTalk("hold " + SERVER + " 1000");
    awaitStatus(1, "It is a standby", "in sync,");
    assertThat(ctl(1, "status --json -"))
        .containsPattern("\"sent\" ?: 0")
        .doesNotContainPattern("\"sent\" ?: [1-9]");
    Program pings = client.start("ping -n -D -i 0.01 -w 60 " + SERVER);
    pings.awaitText("icmp_seq=50 ");

    first.program().kill();

    second.program().awaitText("this end is now active");
    assertAllKept(held, 1000);
    System.out.printf("%s: no answer for %.2f s%n", nf, longestGap(pings.output()));
    assertThat(second.stop().forwarded()).isGreaterThan(2000);
  }

  private static double longestGap(String pings) {
    double[] times =
        Pattern.compile("(?m)^\\[([0-9.]+)] [0-9]+ bytes")
            .matcher(pings)
            .results()
            .mapToDouble(each -> Double.parseDouble(each.group(1)))
            .toArray();
    return IntStream.range(1, times.length)
        .mapToDouble(i -> times[i] - times[i - 1])
        .max()
        .orElseThrow();
  }

  @Test
  void theTwoChangePlacesAndBackThroughEveryKindOfRestart() throws Exception {
    lab.requireTools("promtool");
    RunningNf first = start(0, "nat --state 0.state", 1);
    Program held = client.startTalk("hold " + SERVER + " 100");
    RunningNf second = start(1, "nat --standby", 2);
    ctl(0, "set portsPerHost=777");
    awaitStatus(1, "in sync,");
    machines
        .get(0)
        .script(
            "for i in 1 2 3; do python3 -c 'import os, socket; socket.socket(2,"
                + " 2).sendto(os.urandom(99), (\"10.9.0.2\", 7000))'; done");
    second.program().awaitText("not of NFork's protocol");
    assertThat(ctl(1, "reload")).contains("No setting");
    assertThat(ctl(1, "get portsPerHost")).contains("777");
    assertThat(ctl(1, "show mappings --where protocol=tcp").lines()).hasSize(100);
    assertThat(Cli.run("ctl %s set portsPerHost=5", folder.resolve("1.ctl")).code()).isEqualTo(2);
    assertThat(
            machines
                .get(1)
                .script(
                    "curl -sS http://127.0.0.1:9100/metrics | grep -v nfork_counter >metrics;"
                        + " promtool check metrics <metrics; cat metrics"))
        .contains(
            "nfork_replication_role{nf=\"nat\",role=\"standby\"} 1",
            "nfork_replication_lag_seconds",
            "nfork_replication_bytes_total",
            "nfork_replication_resynchronisations_total");

    ctl(0, "demote");
    assertNoAnswer(client, "192.168.1.1");
    ctl(1, "promote");
    ping(client, SERVER);
    awaitStatus(0, "It is a standby", "in sync,");
    // A process that takes over keeps the old one's role.
    RunningNf successor = start(1, "nat --standby --take-over 1.ctl", 1);
    assertThat(second.program().awaitSuccess()).containsOnlyOnce("not of NFork's protocol");
    awaitStatus(1, "It is active", "in sync,");
    successor.stop();
    first.stop();
    start(0, "nat --state 0.state", 2);

    assertAllKept(held, 100);
  }
}

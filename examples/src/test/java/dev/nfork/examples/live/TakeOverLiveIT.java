package dev.nfork.examples.live;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.control.Client;
import dev.nfork.internal.control.Talk;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Take-overs that fail, and those of ports that two processes cannot share. */
final class TakeOverLiveIT extends LiveTest {
  private static final String NAT =
      "nat --address lan=192.168.1.1/24 --address wan=192.0.2.1/24 --warm-up 0 ";
  private static final String PORTS = "--dev lan=lan0 --dev wan=wan0 ";

  @BeforeEach
  void wire() throws Exception {
    wireInLine();
    client.configure("192.168.1.2/24", "192.168.1.1");
    server.configure("192.0.2.7/24", "");
    server.startTalk("serve origin");
  }

  private void assertAllKept(Program held) throws Exception {
    Files.createFile(folder.resolve("enough"));
    assertThat(held.awaitSuccess()).endsWith("kept 20\n");
  }

  private void assertRefused(String arguments, String why) throws Exception {
    Program successor = middle.startNfork("run " + arguments);
    assertThat(successor.awaitExit()).as(successor.output()).isEqualTo(2);
    assertThat(successor.output()).contains(why);
  }

  @Test
  void theOldProcessCarriesOnUnlessTheNewOneGetsToTheEnd() throws Exception {
    RunningNf old =
        middle.startNf(
            NAT + PORTS + "--control ctl --metrics 9100 --log nat.log --set logMappings=true", 1);
    Program held = client.startTalk("hold 192.0.2.7 20");

    assertRefused(NAT + PORTS + "--control other", "--take-over");
    assertRefused("firewall " + PORTS + "--take-over ctl", "it is that of nat");
    assertRefused(
        NAT + PORTS + "--take-over ctl --set sessions.capacity=5", "raise sessions.capacity");
    assertRefused(NAT + "--dev lan=lan0 --dev wan=none0 --take-over ctl", "none0");
    // A successor that has made the old one pause, and then dies or hangs.
    for (boolean hangs : List.of(false, true)) {
      try (Client successor = Client.connect(folder.resolve("ctl"))) {
        successor.ask(Talk.Request.timed("hand-over", "shared", 0, Duration.ofMillis(500)));
        if (hangs) {
          old.program().awaitText("carries on: the client has not answered");
        }
      }
      ping(client, "192.0.2.7");
    }
    assertThat(folder.toFile().list((_, name) -> name.startsWith("."))).isEmpty();

    Program pings = client.start("ping -n -q -i 0.002 -w 60 192.0.2.7");
    RunningNf successor =
        middle.startNf(
            NAT + PORTS + "--take-over ctl --metrics 9100 --log nat.log --set logMappings=true");
    assertThat(old.program().awaitSuccess())
        .contains("Another process has taken over")
        .doesNotContain("never given back");
    Counts.read(old.json()).assertAddUp();
    client.run("kill -INT " + pings.pid());
    assertThat(pings.awaitSuccess()).doesNotContain("duplicates");
    assertThat(middle.run("curl -sS http://127.0.0.1:9100/metrics"))
        .contains("nfork_core_packets_total{core=\"1\"");
    assertAllKept(held);
    assertThat(
            Files.readString(folder.resolve("nat.log"))
                .lines()
                .filter(line -> line.contains("mapped tcp")))
        .hasSize(20);
    successor.stop();
    assertThat(folder.resolve("ctl")).doesNotExist();
  }

  @Test
  void anXdpPortIsClosedBeforeItIsOpenedAgain() throws Exception {
    for (Lab.Host host : List.of(client, server)) {
      host.run("ethtool -K eth0 tx off tso off gso off gro off");
    }
    middle.script("for end in lan0 wan0; do ethtool -K $end tx off tso off gso off gro off; done");
    String ports = "--dev lan=xdp:lan0 --dev wan=xdp:wan0 --state nat.state ";
    RunningNf old = middle.startNf(NAT + ports + "--control ctl", 1);
    Program held = client.startTalk("hold 192.0.2.7 20");

    RunningNf successor = middle.startNf(NAT + ports + "--take-over ctl");

    old.program().awaitSuccess();
    assertThat(folder.resolve("nat.state")).as("in case the new one had failed").exists();
    assertAllKept(held);
    successor.stop();
  }
}

package dev.nfork.examples.live;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** The path through vfio-pci and DPDK's own drivers, on emulated NICs. */
final class PciLiveIT extends LiveTest {
  @Test
  void theNatCarriesTrafficBetweenVirtioAndE1000e() throws Exception {
    String nat =
        "run nat --dev lan=0000:00:05.0 --dev wan=0000:00:06.0 --address lan=192.168.1.1/24"
            + " --address wan=192.0.2.1/24 --mtu lan=4000 --mtu wan=4000 --cores 2 --warm-up 0"
            + " --seconds 600";
    Program guest = middle.startGuest(nat + " --control /run/ctl --json counts.json");
    guest.awaitLine("Ready");
    client.adopt(middle, "tap0", 4000);
    server.adopt(middle, "tap1", 4000);
    client.configure("192.168.1.2/24", "192.168.1.1");
    server.configure("192.0.2.7/24", "");

    ping(client, "192.0.2.7");
    ping(client, "-M do -s 3972 192.0.2.7");
    ping(client, "-M dont -s 9000 192.0.2.7");
    client.iperf(server, "192.0.2.7", "--parallel 16 --bytes 2M");
    Program web = server.startWeb("serve origin");
    client.run("curl -sS --max-time 80 -o got http://192.0.2.7/big");
    assertThat(folder.resolve("got")).hasSameBinaryContentAs(folder.resolve("big"));

    tellQemu("set_link wan off");
    guest.awaitText("port wan (0000:00:06.0): link down");
    assertNoAnswer(client, "192.0.2.7");
    tellQemu("set_link wan on");
    guest.awaitText("port wan (0000:00:06.0): link up");
    ping(client, "192.0.2.7");

    // The old process must close the NICs first, so the connections stall, and then go on.
    web.kill();
    server.startTalk("serve origin");
    Program held = client.startTalk("hold 192.0.2.7 5");
    Files.writeString(
        folder.resolve("successor"),
        String.join(" ", Lab.nfork()) + " " + nat + " --take-over /run/ctl");
    guest.awaitText("Another process has taken over");
    guest.awaitPattern("(?s)taken over.*Ready");
    Files.createFile(folder.resolve("enough"));
    assertThat(held.withPatience(Duration.ofMinutes(4)).awaitSuccess()).endsWith("kept 5\n");

    Files.createFile(folder.resolve("stop"));
    assertThat(guest.awaitSuccess()).contains("Guest's command succeeded");
    Path json = folder.resolve("counts.json");
    Counts counts = Counts.read(json);
    counts.assertAddUp();
    assertThat(counts.dropped()).containsKey("link-down");
    assertThat(json).content().containsPattern("\"packetsPerCore\" *: *\\[\\s*\\d{3,},\\s*\\d{3,}");
  }

  private void tellQemu(String command) throws Exception {
    middle.script("echo " + command + " >monitor.in");
  }
}

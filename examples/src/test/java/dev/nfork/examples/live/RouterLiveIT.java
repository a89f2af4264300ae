package dev.nfork.examples.live;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The server is on a narrow link, and is the next router for its loopback's addresses. */
final class RouterLiveIT extends LiveTest {
  private static final String ROUTER =
      "router --dev lan=lan0 --dev wan=wan0 --address lan=10.0.0.1/24,fd00:a::1/64 --address"
          + " wan=192.0.2.1/24,fd00:b::1/64 --set routes=@routes.txt --control ctl --warm-up 0";
  private static final List<String> ROUTES =
      List.of(
          "10.0.0.0/24 lan",
          "fd00:a::/64 lan",
          "192.0.2.0/24 wan",
          "198.51.100.0/24 wan 192.0.2.2",
          "2001:db8::/32 wan fd00:b::2");

  @BeforeEach
  void wire() throws Exception {
    wireInLine();
    middle.run("ip link set wan0 mtu 1400");
    client.configure("10.0.0.2/24", "10.0.0.1");
    client.configure("fd00:a::2/64", "fd00:a::1");
    server.configure("192.0.2.2/24", "192.0.2.1");
    server.configure("fd00:b::2/64", "fd00:b::1");
    server.script(
        """
        ip link set eth0 mtu 1400
        echo 1 >/proc/sys/net/ipv4/conf/all/arp_ignore
        for address in 198.51.100.7 2001:db8::7 26.0.0.7; do ip addr add $address dev lo; done
        """);
  }

  private void writeRoutes(Stream<String> more) throws IOException {
    Files.write(folder.resolve("routes.txt"), Stream.concat(ROUTES.stream(), more).toList());
  }

  private String refusal(String arguments) throws Exception {
    Program ping = client.start("ping -n -c 1 -W 20 " + arguments);
    assertThat(ping.awaitExit()).isOne();
    return ping.output();
  }

  @Test
  void linuxSeesARouter() throws Exception {
    writeRoutes(Stream.of());
    RunningNf router = middle.startNf(ROUTER);

    for (String host : List.of("192.0.2.2", "198.51.100.7", "2001:db8::7")) {
      assertThat(ping(client, host)).contains("icmp_seq=1 ttl=63");
    }
    ping(client, "-M dont -s 1472 198.51.100.7");
    assertThat(refusal("-t 1 198.51.100.7")).containsPattern("From 10.0.0.1 .*live exceeded");
    assertThat(refusal("-t 1 2001:db8::7")).containsPattern("From fd00:a::1 .*Hop limit");
    assertThat(refusal("203.0.113.1")).contains("Net Unreachable");
    assertThat(refusal("2001:db9::1")).contains("No route");
    assertThat(refusal("-M do -s 1400 198.51.100.7")).contains("mtu = 1400");
    assertThat(refusal("-s 1400 2001:db8::7")).contains("mtu=1400");
    // Its port has no gateway towards this sender.
    assertThat(server.start("ping -n -c 1 -W 20 -I 198.51.100.7 203.0.113.1"))
        .satisfies(ping -> ping.awaitText("From 192.0.2.1 icmp_seq=1 Destination Net Unreachable"));

    assertThat(router.stop().dropped()).containsKeys("ttl-expired", "no-route", "too-big");
  }

  @Test
  void aMillionRoutesAreLoadedWhilePacketsFlow() throws Exception {
    writeRoutes(Stream.of());
    RunningNf router = middle.startNf(ROUTER, 1);
    assertThat(refusal("26.0.0.7")).contains("Net Unreachable");
    writeRoutes(
        IntStream.range(11 << 16, (11 << 16) + 1_000_000)
            .mapToObj(n -> (n >> 16) + "." + (n >> 8 & 255) + "." + (n & 255) + ".0/24")
            .map(prefix -> prefix + " wan 192.0.2.2"));
    Program steady = client.start("ping -n -i 0.02 -c 4000 198.51.100.7");
    steady.awaitText("icmp_seq=1 ");

    assertThat(ctl("ctl", "reload")).contains("routes");

    ping(client, "26.0.0.7");
    steady.terminate();
    Matcher reply = Pattern.compile("icmp_seq=(\\d+) ttl").matcher(steady.output());
    List<Integer> answered = reply.results().map(each -> Integer.valueOf(each.group(1))).toList();
    assertThat(answered).isEqualTo(IntStream.rangeClosed(1, answered.size()).boxed().toList());
    router.stop();
  }
}

package dev.nfork.examples.live;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.fixtures.Cli;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

/** The NF as a service: its unit, its privileges, its signals, its logs and its metrics. */
final class DaemonLiveIT extends LiveTest {
  private static final Path UNIT = Path.of("src/deploy/nfork.service").toAbsolutePath();

  private static final String LISTENER =
      """
      import socket
      listener = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
      listener.bind("\\0notify")
      listener.settimeout(300)
      print("Ready", flush=True)
      while True: print(listener.recv(4096).decode(), flush=True)
      """;

  @Test
  void systemdFindsNoFaultInTheUnit() throws Exception {
    lab.requireTools("systemd-analyze");

    assertThat(middle.run("systemd-analyze verify " + UNIT)).doesNotContain("nfork");
  }

  /** As another user, with the unit's capabilities and no others. */
  private static List<String> asTheUnitWould() throws IOException {
    String capabilities =
        Files.readString(UNIT)
            .replaceAll("(?s).*\nAmbientCapabilities=([^\n]*).*", "$1")
            .replace("CAP_", "+")
            .replace(' ', ',')
            .toLowerCase(Locale.ROOT);
    return List.of(
        "setpriv",
        "--reuid=65534",
        "--regid=65534",
        "--clear-groups",
        "--no-new-privs",
        "--inh-caps=" + capabilities,
        "--ambient-caps=" + capabilities,
        "--bounding-set=-all," + capabilities,
        "env",
        "NOTIFY_SOCKET=@notify",
        "WATCHDOG_USEC=400000",
        "nohup",
        Lab.nfork().getFirst(),
        "-jar",
        "nf.jar");
  }

  @Test
  void itReloadsAndRotatesItsLogsUnderNohup() throws Exception {
    lab.requireTools("setpriv", "logrotate", "python3");
    wireInLine();
    client.configure("192.168.1.2/24", "192.168.1.1");
    server.configure("192.0.2.7/24", "");
    Files.copy(Path.of(Lab.nfork().getLast()), folder.resolve("nf.jar"));
    Path config = Files.writeString(folder.resolve("nf.properties"), "logMappings=true\n");
    Path log = Files.writeString(folder.resolve("nf.log"), "from the last run\n");
    Files.writeString(folder.resolve("listen.py"), LISTENER);
    middle.script("chown -R 65534 .");
    Program systemd = middle.start("python3 listen.py");
    systemd.awaitLine("Ready");
    Program nf =
        middle.start(
            String.join(" ", asTheUnitWould())
                + " run nat --dev lan=lan0 --dev wan=wan0 --address lan=192.168.1.1/24 --address"
                + " wan=192.0.2.1/24 --cores 1 --warm-up 0 --seconds 200 --config nf.properties"
                + " --log nf.log --control ctl --state state");
    systemd.awaitLine("READY=1");
    systemd.awaitLine("WATCHDOG=1");
    ping(client, "192.0.2.7");

    Cli stranger = Cli.run("ctl %s stop", folder.resolve("ctl"));
    assertThat(stranger.err()).contains("another user's process");
    try (SocketChannel raw =
        SocketChannel.open(UnixDomainSocketAddress.of(folder.resolve("ctl")))) {
      assertThat(raw.read(ByteBuffer.allocate(1)))
          .as("it tells another user nothing")
          .isEqualTo(-1);
    }

    Files.writeString(config, "logMappings=true\nudpTimeout=7s\n");
    Files.writeString(
        folder.resolve("rotate.conf"),
        "%s {\n su nobody nogroup\n rotate 1\n postrotate\n  kill -HUP %d\n endscript\n}\n"
            .formatted(log, nf.pid()));
    middle.run("logrotate --force --state /dev/null rotate.conf");
    nf.awaitLine("Reloaded: udpTimeout changed.");
    Files.writeString(config, "logMappings=false\n");
    middle.run("kill -HUP " + nf.pid());
    nf.awaitText("the reload is refused, and the settings stay as they were: logMappings is fixed");
    ping(client, "192.0.2.7");

    assertThat(nf.terminate()).as(nf.output()).isZero();
    systemd.awaitLine("STOPPING=1");
    assertThat(systemd.output()).contains("RELOADING=1");
    assertThat(folder.resolve("nf.log.1"))
        .content()
        .startsWith("from the last run")
        .containsOnlyOnce("mapped icmp");
    assertThat(log).content().containsOnlyOnce("mapped icmp");
    assertThat(Cli.run("show nat --state %s", folder.resolve("state")).err())
        .contains("who can write to it");
  }

  @Test
  void promtoolFindsNoFaultInTheMetricsButOneReleasedName() throws Exception {
    lab.requireTools("promtool", "curl");
    wireInLine();
    client.configure("192.168.1.2/24", "");
    server.configure("192.168.1.3/24", "");
    RunningNf nf =
        middle.startNf(
            "firewall --dev lan=lan0 --dev wan=wan0 --warm-up 0 --metrics 9100 --control ctl");
    String check =
        "curl -sS http://127.0.0.1:9100/metrics >metrics; promtool check metrics <metrics";
    assertNoAnswer(server, "192.168.1.2");

    assertThat(middle.script(check)).isEmpty();
    assertThat(folder.resolve("metrics"))
        .content()
        .contains("nfork_dropped_total{", "nfork_port_up{", "nfork_table_used{");

    ctl("ctl", "set rules=allow");
    ping(client, "192.168.1.3");
    assertThat(middle.script(check + " || true"))
        .isEqualTo("nfork_counter metric name should not include type 'counter'\n");
    nf.stop();
  }
}

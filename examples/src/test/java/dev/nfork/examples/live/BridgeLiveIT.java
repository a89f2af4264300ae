package dev.nfork.examples.live;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.examples.live.Lab.Host;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

final class BridgeLiveIT {
  private static final int TRANSFER_BYTES = 32 << 20;

  @TempDir Path folder;
  @AutoClose Lab lab;

  @BeforeEach
  void openLab() throws Exception {
    lab = new Lab(folder);
  }

  @Test
  void carriesPingAndTcpOnTwoCores() throws Exception {
    lab.requireTools("ping", "iperf3");
    Host client = lab.host();
    Host middle = lab.host();
    Host server = lab.host();
    lab.connect(client, "eth0", middle, "left");
    lab.connect(server, "eth0", middle, "right");
    client.run("ip addr add 10.0.0.1/24 dev eth0");
    server.run("ip addr add 10.0.0.2/24 dev eth0");
    Program bridge =
        middle.startNfork(
            "run bridge --dev a=left --dev b=right --cores 2 --seconds 300 --json counts.json");
    bridge.awaitLine("Ready");

    // With a deadline, ping fails unless it gets as many replies as the count.
    client.run("ping -c 5 -i 0.05 -w 30 10.0.0.2");
    String fragmented = server.run("ping -c 5 -i 0.05 -w 30 -s 4000 10.0.0.1");
    assertThat(fragmented).doesNotContain("DUP!");
    Program sink = server.start("iperf3 --server --one-off --forceflush --bind 10.0.0.2");
    sink.awaitLine("Server listening");
    client.run("iperf3 --client 10.0.0.2 --parallel 4 --bytes " + TRANSFER_BYTES);
    sink.awaitSuccess();

    // A JVM that ends on SIGTERM may say so with 128 + 15.
    assertThat(bridge.terminate()).as(bridge.output()).isIn(0, 143);
    assertThat(bridge.output()).doesNotContain("Exception", "ethtool");
    Counts counts = Counts.read(folder.resolve("counts.json"));
    counts.assertAddUp();
    // iperf3 stops once the last byte is written, when some are still in socket buffers.
    assertThat(counts.forwarded()).isGreaterThan(TRANSFER_BYTES / 1500 / 2);
  }

  @Test
  void runsOnNullDevices() throws Exception {
    lab.host()
        .startNfork("run bridge --dev a=net_null0 --dev b=net_null1 --seconds 1 --json counts.json")
        .awaitSuccess();

    Counts counts = Counts.read(folder.resolve("counts.json"));
    counts.assertAddUp();
    assertThat(counts.received()).isPositive();
  }
}

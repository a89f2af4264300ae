package dev.nfork.internal.launcher;

import dev.nfork.internal.dpdk.DpdkPlan;
import dev.nfork.internal.dpdk.DpdkPorts;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.rss.RssNeed;
import dev.nfork.internal.worker.RunPlan;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import picocli.CommandLine.Option;

/** The options that put ports on live devices. */
final class DeviceOptions {
  @Option(
      names = "--dev",
      paramLabel = "PORT=DEVICE",
      description = "A Linux interface, a PCI address, or a DPDK vdev such as net_null0.")
  List<String> devices = new ArrayList<>();

  boolean isGiven() {
    return !devices.isEmpty();
  }

  Set<String> mentionedPorts() {
    return byPort().keySet();
  }

  Ports open(RunPlan plan, Consumer<String> warnings) {
    Map<String, String> given = byPort();
    RssNeed rss = RssNeed.of(plan.program().declaration().packetSets(), plan.ports());
    List<String> names = plan.ports().stream().map(port -> given.getOrDefault(port, "")).toList();
    return DpdkPorts.open(new DpdkPlan(plan.cores(), names, rss, warnings));
  }

  private Map<String, String> byPort() {
    return Assignment.parseDistinct("--dev", devices, "PORT=DEVICE");
  }
}

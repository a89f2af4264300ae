package dev.nfork.internal.dpdk;

import dev.nfork.internal.port.Frame;
import dev.nfork.internal.rss.RssNeed;
import java.util.List;
import java.util.function.Consumer;

/**
 * The live ports that a run wants.
 *
 * @param devices one per port: a Linux interface, a PCI address or a DPDK virtual device such as
 *     {@code net_null0,size=128}; empty for a port whose output is discarded
 * @param wantedRss how the runtime would like NICs to choose a queue
 * @param warnings is called while the ports open, and later from any worker, once for each problem
 */
public record DpdkPlan(
    int cores, List<String> devices, RssNeed wantedRss, Consumer<String> warnings) {
  public DpdkPlan {
    devices = List.copyOf(devices);
    if (cores < 1 || devices.size() > Frame.MAX_PORTS) {
      throw new IllegalArgumentException(cores + " cores and " + devices.size() + " ports");
    }
  }
}

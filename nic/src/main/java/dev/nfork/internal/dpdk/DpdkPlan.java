package dev.nfork.internal.dpdk;

import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Mtus;
import dev.nfork.internal.rss.Nic;
import dev.nfork.internal.rss.RssFields;
import dev.nfork.internal.rss.RssNeed;
import java.util.List;
import java.util.function.Consumer;

/**
 * The live ports that a run wants.
 *
 * @param devices one per port: a Linux interface, a PCI address or a DPDK virtual device such as
 *     {@code net_null0,size=128}; empty for a port whose output is discarded
 * @param wantedRss how the runtime would like NICs to choose a queue
 * @param mtus has those that the user gave, and learns those of the devices
 * @param predecessor the process that this one is taking over from, or 0. It may still have the
 *     devices, and interfaces then receive only once the ports are engaged
 * @param warnings is called while the ports open, and later from any worker, once for each problem
 */
public record DpdkPlan(
    int cores,
    List<String> devices,
    RssNeed wantedRss,
    Mtus mtus,
    long predecessor,
    Consumer<String> warnings) {
  public DpdkPlan(
      int cores, List<String> devices, RssNeed wantedRss, Mtus mtus, Consumer<String> warnings) {
    this(cores, devices, wantedRss, mtus, 0, warnings);
  }

  /** With the MTUs that the devices have. */
  public DpdkPlan(int cores, List<String> devices, RssNeed wantedRss, Consumer<String> warnings) {
    this(cores, devices, wantedRss, new Mtus(), warnings);
  }

  public DpdkPlan {
    devices = List.copyOf(devices);
    if (cores < 1 || devices.size() > Frame.MAX_PORTS) {
      throw new IllegalArgumentException(cores + " cores and " + devices.size() + " ports");
    }
  }

  /** The RSS to ask of a device: none in particular, if its card's ports cannot all have theirs. */
  RssNeed rssFor(DeviceName device, Nic nic) {
    for (DeviceName other : DeviceName.parseAll(devices)) {
      if (nic.sharesFieldsAcrossCard()
          && other.isOnCardOf(device)
          && !wantedRss.fieldsOn(other.port()).equals(wantedRss.fieldsOn(device.port()))) {
        if (cores > 1) {
          warnSoftwareSteers(
              device, "cannot hash another address than " + other.name() + " on the same card");
        }
        return new RssNeed(RssFields.NONE, 0);
      }
    }
    return wantedRss;
  }

  void warnSoftwareSteers(DeviceName device, String cause) {
    warnings.accept(
        "%s %s, so software steering takes over. Results are the same, but slower."
            .formatted(device.name(), cause));
  }
}

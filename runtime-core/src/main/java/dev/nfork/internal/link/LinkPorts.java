package dev.nfork.internal.link;

import dev.nfork.IpAddress;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Addresses;
import dev.nfork.internal.port.PortStatus;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.rss.RssFields;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/** Live ports, some of which have addresses. */
public final class LinkPorts implements Ports {
  private final Ports devices;
  private final Addresses addresses;
  private final long[] macs;
  private final Neighbors neighbors = new Neighbors();
  private final Presence presence;
  private final OffHeap memory = new OffHeap();
  private final List<LinkQueues> opened = new CopyOnWriteArrayList<>();

  /** Takes each port's Ethernet address, where it has an IP address. */
  public LinkPorts(Ports devices, Addresses addresses, long[] macs) {
    this.devices = devices;
    this.addresses = addresses;
    this.macs = macs.clone();
    presence = new Presence(addresses, this.macs, devices::linksDown);
  }

  @Override
  public Queues open(int core) {
    LinkQueues queues =
        new LinkQueues(devices.open(core), addresses, neighbors, presence, macs, memory);
    opened.add(queues);
    return queues;
  }

  /** Makes a neighbour known for good, so that it is never asked. */
  public void fixNeighbor(int port, IpAddress address, long mac) {
    neighbors.fix(port, address, mac);
  }

  @Override
  public Addresses addresses() {
    return addresses;
  }

  @Override
  public Map<String, Long> refused() {
    Map<String, Long> counts = new TreeMap<>(devices.refused());
    put(counts, "for-the-port", queues -> queues.forThePort);
    put(counts, "for-another-host", queues -> queues.forOtherHosts);
    return counts;
  }

  @Override
  public Map<String, Long> unsent() {
    Map<String, Long> counts = new TreeMap<>();
    put(counts, NextHops.UNRESOLVED, queues -> queues.nextHops.unsent);
    return counts;
  }

  private void put(
      Map<String, Long> counts, String reason, Function<LinkQueues, AtomicLong> counter) {
    long sum = opened.stream().map(counter).mapToLong(AtomicLong::get).sum();
    if (sum > 0) {
      counts.put(reason, sum);
    }
  }

  @Override
  public boolean isReplay() {
    return false;
  }

  @Override
  public long startNanos() {
    return devices.startNanos();
  }

  @Override
  public RssFields rss() {
    return devices.rss();
  }

  @Override
  public long missed() {
    return devices.missed();
  }

  @Override
  public List<PortStatus> status() {
    return devices.status();
  }

  @Override
  public boolean areDevices() {
    return devices.areDevices();
  }

  @Override
  public boolean canBeShared() {
    return devices.canBeShared();
  }

  /**
   * The words are a port, its own Ethernet address, the neighbour's, and the halves of its address.
   */
  @Override
  public List<List<Long>> neighbors() {
    return neighbors
        .all()
        .filter(each -> each.mac != Neighbors.NO_MAC)
        .map(each -> List.of((long) each.port, macs[each.port], each.mac, each.high, each.low))
        .toList();
  }

  /** Each is used at once, and probed. One that was known on another device is left out. */
  @Override
  public void learnNeighbors(List<List<Long>> known) {
    for (List<Long> words : known) {
      int port = words.getFirst().intValue();
      if (port < macs.length && macs[port] == words.get(1)) {
        neighbors.overhear(
            port,
            new IpAddress(words.get(3), words.get(4)),
            words.get(2),
            /* asksUs= */ true,
            startNanos());
      }
    }
  }

  @Override
  public void setSilent(boolean isSilent) {
    devices.setSilent(isSilent);
  }

  @Override
  public void announce() {
    presence.announceClaimsToo();
  }

  @Override
  public void engage() {
    devices.engage();
  }

  @Override
  public void giveUp() {
    devices.giveUp();
  }

  @Override
  public void stop() {
    devices.stop();
  }

  @Override
  public void close() {
    try (memory) {
      devices.close();
    }
  }
}

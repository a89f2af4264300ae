package dev.nfork.internal.dpdk;

import dev.nfork.internal.dpdk.DeviceName.Kind;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.PortStatus;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.rss.RssFields;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/** Live ports. DPDK starts once in a process, so a process opens them once. */
public final class DpdkPorts implements Ports {
  /** AF_XDP fills rings of its own, of 4,096 buffers in all. */
  private static final int XDP_EXTRA_RINGS = 3;

  private final DpdkPlan plan;

  /** What {@link #close} undoes, latest first. */
  private final Deque<Runnable> undo;

  private final Eal eal;
  private final BufferPool pool;
  private final PortMonitor monitor;
  private final OffHeap memory = new OffHeap();
  private final List<Device> devices = new ArrayList<>();
  private final List<Receiver> receivers = new ArrayList<>();
  private final AtomicBoolean stopping = new AtomicBoolean();
  private final long startNanos;
  private final long clockOffsetNanos;

  /**
   * Starts DPDK and every device.
   *
   * @throws dev.nfork.internal.text.UsageException if the machine or a device is not ready
   */
  public static DpdkPorts open(DpdkPlan plan) {
    Deque<Runnable> undo = new ArrayDeque<>();
    try {
      return new DpdkPorts(plan, undo);
    } catch (RuntimeException e) {
      undo.forEach(Runnable::run);
      throw e;
    }
  }

  private DpdkPorts(DpdkPlan plan, Deque<Runnable> undo) {
    this.plan = plan;
    this.undo = undo;
    List<DeviceName> names = DeviceName.parseAll(plan.devices());
    Installation installation = Installation.find();
    Map<DeviceName, LinuxInterface> links = inspect(names, plan.warnings());
    DeviceClaims claims = DeviceClaims.take(names, plan.predecessor());
    undo.push(claims::close);
    int capacity =
        links.values().stream()
            .mapToInt(link -> SocketDevice.capacity(link.mtu()))
            .reduce(Frame.MIN_CAPACITY, Math::max);
    BufferPool.Size size =
        BufferPool.Size.of(
            plan.cores(),
            names.size()
                + XDP_EXTRA_RINGS * (int) names.stream().filter(DeviceName::mayBeXdp).count(),
            capacity);

    undo.push(memory::close);
    eal = Eal.start(installation, names, size.maxBytes());
    undo.push(eal::close);
    pool =
        new BufferPool(
            eal, forPciMtus(size, names), names.stream().allMatch(DeviceName::needsNoDma));
    undo.push(pool::close);
    if (names.stream().allMatch(DeviceName::keepsNoBuffers)) {
      undo.push(this::checkNoBufferIsLost);
    }
    for (DeviceName name : names) {
      LinuxInterface link = links.get(name);
      if (link != null && name.kind() == Kind.INTERFACE) {
        devices.add(new SocketDevice(name, link, pool, memory, plan.warnings()));
        undo.push(devices.getLast()::close);
        plan.mtus().learn(name.port(), link.mtu());
        if (plan.predecessor() == 0) {
          devices.getLast().engage();
        }
        continue;
      } else if (name.kind() == Kind.XDP) {
        eal.probe(name, ",iface=" + name.name() + name.arguments());
      } else if (name.kind() == Kind.VIRTUAL) {
        eal.probe(name, name.arguments());
      }
      EthDevice device = new EthDevice(eal, name);
      undo.push(device::close);
      if (name.mayBeXdp()) {
        XdpStart.run(name.interfaceName(), device, () -> device.start(plan, pool, link), undo);
      } else {
        device.start(plan, pool, link);
      }
      devices.add(device);
    }
    monitor = new PortMonitor(claims);
    undo.push(monitor::close);
    for (int i = 0; i < names.size(); i++) {
      monitor.add(names.get(i), devices.get(i));
    }
    monitor.start();
    eal.releaseLog();
    startNanos = ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now());
    clockOffsetNanos = startNanos - System.nanoTime();
  }

  /** Only a running DPDK can say what a NIC needs. A NIC also brings huge pages to grow into. */
  private BufferPool.Size forPciMtus(BufferPool.Size size, List<DeviceName> names) {
    int capacity = size.capacity();
    for (DeviceName name : names) {
      if (name.kind() == Kind.PCI) {
        int given = plan.mtus().given(name.port());
        capacity =
            Math.max(capacity, PciMtu.choose(name, DeviceInfo.of(eal, name), given).capacity());
      }
    }
    return new BufferPool.Size(size.buffers(), capacity);
  }

  /** Finds what mistakes it can before DPDK starts, since DPDK explains them badly. */
  static Map<DeviceName, LinuxInterface> inspect(
      List<DeviceName> names, Consumer<String> warnings) {
    Map<DeviceName, LinuxInterface> links = new HashMap<>();
    for (DeviceName name : names) {
      if (name.kind() == Kind.PCI) {
        Host.LOCAL.checkPci(name.name());
        DdpPackage.check(Host.LOCAL.root(), name);
      } else if (name.kind() != Kind.VIRTUAL) {
        Host.LOCAL.checkNetworkPrivilege(name.name());
        LinuxInterface link =
            LinuxInterface.inspect(name.name(), name.kind() == Kind.XDP, warnings);
        if (name.kind() == Kind.XDP) {
          link.checkForXdp();
        }
        links.put(name, link);
      }
    }
    return links;
  }

  @Override
  public synchronized Queues open(int core) {
    if (!eal.registerThread()) {
      plan.warnings()
          .accept("DPDK has no buffer cache left for core " + core + ". Use fewer `--cores`.");
    }
    List<RxQueue> polled = new ArrayList<>();
    for (Device device : devices) {
      RxQueue queue = device.rxQueue(core, plan.cores());
      if (queue != null) {
        polled.add(queue);
      }
    }
    PortCounts counts = monitor.newCounts(memory);
    Receiver receiver = new Receiver(polled, pool, counts, memory);
    receivers.add(receiver);
    Transmitter transmitter =
        new Transmitter(
            core, plan.devices().size(), devices, pool, monitor.links(), counts, memory);
    return new DpdkQueues(
        receiver, transmitter, pool, memory.allocate(Long.BYTES), stopping, clockOffsetNanos);
  }

  @Override
  public boolean isReplay() {
    return false;
  }

  @Override
  public long startNanos() {
    return startNanos;
  }

  @Override
  public RssFields rss() {
    boolean steered = !devices.isEmpty() && devices.stream().allMatch(Device::steers);
    return steered ? plan.wantedRss().fields() : RssFields.NONE;
  }

  @Override
  public void stop() {
    stopping.set(true);
  }

  @Override
  public synchronized void giveUp() {
    stop();
    receivers.forEach(Receiver::giveUp);
  }

  @Override
  public synchronized void engage() {
    devices.forEach(Device::engage);
  }

  @Override
  public void setSilent(boolean isSilent) {
    monitor.links().setSilent(isSilent);
  }

  @Override
  public boolean areDevices() {
    return true;
  }

  @Override
  public boolean canBeShared() {
    return canShare(plan.devices());
  }

  /** Whether two processes can have these devices open at once. */
  public static boolean canShare(List<String> devices) {
    return DeviceName.parseAll(devices).stream().allMatch(DeviceName::canBeShared);
  }

  @Override
  public synchronized Map<String, Long> refused() {
    Map<String, Long> counts = new TreeMap<>();
    counts.put("rx-oversize", receivers.stream().mapToLong(Receiver::oversize).sum());
    counts.put("rx-chained", receivers.stream().mapToLong(Receiver::chained).sum());
    counts.put("standby", receivers.stream().mapToLong(Receiver::discarded).sum());
    devices.forEach(device -> device.addRefused(counts));
    counts.values().removeIf(count -> count == 0);
    return counts;
  }

  /**
   * The frames that NICs and the kernel have dropped before any worker could receive them. They are
   * not among {@link #refused}. Any thread may ask, until the ports close.
   */
  @Override
  public synchronized long missed() {
    checkOpen();
    return devices.stream().mapToLong(Device::missed).sum();
  }

  @Override
  public synchronized List<PortStatus> status() {
    checkOpen();
    return monitor.status();
  }

  @Override
  public long linksDown() {
    return monitor.links().downPorts();
  }

  /** The Ethernet address of a port that has a device. */
  public long mac(int port) {
    return devices.stream().filter(device -> device.port() == port).findFirst().orElseThrow().mac();
  }

  /** The buffers that workers and devices hold. Any thread may ask, until the ports close. */
  public synchronized int buffersInUse() {
    checkOpen();
    return pool.inUse();
  }

  /** Whether every device read back the RSS settings that the runtime wanted. */
  boolean isRssConfirmed() {
    return devices.stream().allMatch(Device::isRssConfirmed);
  }

  @Override
  public synchronized void close() {
    while (!undo.isEmpty()) {
      undo.pop().run();
    }
  }

  private void checkNoBufferIsLost() {
    if (pool.inUse() != 0) {
      plan.warnings()
          .accept(pool.inUse() + " packet buffers were never given back. Please report this.");
    }
  }

  private void checkOpen() {
    if (undo.isEmpty()) {
      throw new IllegalStateException("The ports are closed");
    }
  }
}

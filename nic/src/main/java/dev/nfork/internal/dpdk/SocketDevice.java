package dev.nfork.internal.dpdk;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Frame;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A Linux interface, through AF_PACKET, a burst to a system call. Only its buffers are DPDK's.
 *
 * <p>DPDK's own driver for it hides the kernel's note of what a sender left to offloads, and has
 * the kernel reassemble fragments. We use no mapped ring either: a slot would have to hold 64 KB,
 * and Linux may never release one whose frame it cannot describe, which stops the ring for good.
 *
 * <p>One core receives, since the kernel's fanout would reorder a packet set that spans flows. All
 * send, with no lock, on a second socket: on the first they could take an error meant for the
 * reader.
 */
final class SocketDevice implements Device {
  /** More than fit in the socket's queue, as Linux counts at least 512 bytes for each. */
  private static final int MAX_WAITING_FRAMES = 2 * PacketSocket.QUEUE_BYTES / 512;

  /** The Ethernet header, tags, and room for a tunnel's headers. */
  private static final int OVERHEAD_BYTES = 128;

  private final DeviceName name;
  private final LinuxInterface link;
  private final BufferPool pool;
  private final OffHeap memory;
  private final List<PacketSocket> sockets = new ArrayList<>();
  private final PacketSocket in;
  private final PacketSocket out;
  private final SocketReader reader;

  SocketDevice(
      DeviceName name,
      LinuxInterface link,
      BufferPool pool,
      OffHeap memory,
      Consumer<String> warnings) {
    this.name = name;
    this.link = link;
    this.pool = pool;
    this.memory = memory;
    try {
      in = open();
      out = open();
      in.prepareToReceive();
      out.bindToSend();
    } catch (RuntimeException e) {
      close();
      throw e;
    }
    if (in.hasShortQueue()) {
      warnings.accept(
          ("Linux allows %s only a short queue, so bursts will lose frames. Outside the container,"
                  + " run `sudo sysctl net.core.rmem_max=%s`.")
              .formatted(link.name(), PacketSocket.QUEUE_BYTES));
    }
    reader =
        new SocketReader(
            in.descriptor(),
            pool,
            memory,
            trouble -> warnings.accept(OffloadAdvice.after(trouble, link)));
    linkCalls();
  }

  /** Each call's first use takes the JVM many milliseconds, for which no packet should wait. */
  private void linkCalls() {
    long slot = memory.allocate(Long.BYTES);
    var _ = reader.move(slot, 1) + new Messages(out.descriptor(), 1, memory).send(0);
    long mbuf = pool.allocate(slot);
    if (mbuf != 0) {
      Mbuf.setFrame(mbuf, Mbuf.bufferStart(mbuf) + Frame.MIN_HEADROOM, 1);
      long copy = pool.copy(mbuf, 1);
      pool.free(slot, 1);
      Memory.putLong(slot, copy);
      pool.free(slot, 1);
    }
  }

  /** The bytes that a buffer needs for the frames of a link. */
  static int capacity(int mtu) {
    return Math.max(Frame.MIN_CAPACITY, Integer.highestOneBit(mtu + OVERHEAD_BYTES) << 1);
  }

  private PacketSocket open() {
    sockets.add(new PacketSocket(link.name(), link.index()));
    return sockets.getLast();
  }

  /** Whether an interface can carry all that the port has promised the NF. */
  boolean suits(LinuxInterface successor) {
    return successor.mtu() >= link.mtu();
  }

  /** Goes on with another interface. The port keeps its Ethernet address and its MTU. */
  void moveTo(int index) {
    sockets.forEach(socket -> socket.moveTo(index));
    in.makePromiscuous();
  }

  @Override
  public void engage() {
    in.bindToReceive();
  }

  @Override
  public int port() {
    return name.port();
  }

  @Override
  public long mac() {
    return link.mac();
  }

  @Override
  public @Nullable RxQueue rxQueue(int core, int cores) {
    return core == port() % cores
        ? new RxQueue(port(), reader, pool.capacity(), MAX_WAITING_FRAMES)
        : null;
  }

  @Override
  public TxQueue txQueue(int core) {
    SocketWriter writer = new SocketWriter(out.descriptor(), pool, memory);
    return new TxQueue(writer, /* shared= */ false, link.mtu(), name.kind());
  }

  @Override
  public long missed() {
    return in.missed();
  }

  @Override
  public void addRefused(Map<String, Long> counts) {
    reader.addRefused(counts);
  }

  @Override
  public void close() {
    sockets.forEach(PacketSocket::close);
  }
}

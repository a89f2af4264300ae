package dev.nfork.internal.dpdk;

import static dev.nfork.internal.port.Queues.BURST;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.PortStatus;
import java.util.List;

/**
 * Sorts one core's frames by port and sends them. Only that core calls it.
 *
 * <p>A flooded frame is copied for every port but the last. Sharing its buffer would be cheaper,
 * but a ring device passes the buffer itself to a receiver that may rewrite it. A port that does
 * not take a frame is cleared from its verdict, and a frame with no port left is dropped.
 */
final class Transmitter {
  private final BufferPool pool;
  private final LinkWatch links;
  private final PortCounts counts;
  private final long portsWithDevices;

  /** By port. Those of ports with no device are never read. */
  private final TxQueue[] queues;

  /** For each port, a burst of mbufs that wait to be sent, and the indices of their frames. */
  private final long waitingMbufs;

  private final int[] waitingFrames;
  private final int[] waitingCounts;

  private final long unwantedMbufs;
  private int unwantedCount;

  Transmitter(
      int core,
      int ports,
      List<Device> devices,
      BufferPool pool,
      LinkWatch links,
      PortCounts counts,
      OffHeap memory) {
    this.links = links;
    this.counts = counts;
    this.pool = pool;
    queues = new TxQueue[ports];
    long mask = 0;
    for (Device device : devices) {
      queues[device.port()] = device.txQueue(core);
      mask |= 1L << device.port();
    }
    portsWithDevices = mask;
    waitingMbufs = memory.allocate((long) ports * BURST * Long.BYTES);
    waitingFrames = new int[ports * BURST];
    waitingCounts = new int[ports];
    unwantedMbufs = memory.allocate((long) BURST * Long.BYTES);
  }

  boolean isSilent() {
    return links.isSilent();
  }

  long downPorts() {
    return links.downPorts();
  }

  void transmit(Frame[] frames, int from, int to) {
    for (int start = from; start < to; start += BURST) {
      transmitBurst(frames, start, Math.min(to, start + BURST));
    }
  }

  private void transmitBurst(Frame[] frames, int from, int to) {
    long usedPorts = 0;
    for (int i = from; i < to; i++) {
      Frame frame = frames[i];
      long ports = frame.outPorts > 0 ? frame.outPorts & portsWithDevices : 0;
      if (ports == 0) {
        discard(frame.handle);
        continue;
      }
      usedPorts |= ports;
      Mbuf.setFrame(frame.handle, frame.address, frame.length);
      for (; (ports & (ports - 1)) != 0; ports &= ports - 1) {
        addCopy(Long.numberOfTrailingZeros(ports), frame, i);
      }
      int port = Long.numberOfTrailingZeros(ports);
      if (queues[port].fits(frame)) {
        add(port, frame.handle, i);
      } else {
        discard(frame.handle);
        refuseLength(frame, port);
      }
    }
    for (; usedPorts != 0; usedPorts &= usedPorts - 1) {
      flush(Long.numberOfTrailingZeros(usedPorts), frames);
    }
    if (unwantedCount > 0) {
      pool.free(unwantedMbufs, unwantedCount);
      unwantedCount = 0;
    }
  }

  private void addCopy(int port, Frame frame, int index) {
    if (!queues[port].fits(frame)) {
      refuseLength(frame, port);
      return;
    }
    long copy = pool.copy(frame.handle, frame.length);
    if (copy == 0) {
      refuse(frame, port, "no-buffer");
    } else {
      add(port, copy, index);
    }
  }

  private void add(int port, long mbuf, int index) {
    int place = port * BURST + waitingCounts[port]++;
    Memory.putLong(waitingMbufs + (long) place * Long.BYTES, mbuf);
    waitingFrames[place] = index;
  }

  private void discard(long mbuf) {
    Memory.putLong(unwantedMbufs + (long) unwantedCount++ * Long.BYTES, mbuf);
  }

  private void flush(int port, Frame[] frames) {
    int count = waitingCounts[port];
    if (count == 0) {
      return;
    }
    waitingCounts[port] = 0;
    long mbufs = waitingMbufs + (long) port * BURST * Long.BYTES;
    boolean isUp = (downPorts() >>> port & 1) == 0;
    int sent = isUp ? queues[port].send(mbufs, count) : 0;
    counts.add(port, PortCounts.Count.SENT, sent);
    if (sent < count) {
      pool.free(mbufs + (long) sent * Long.BYTES, count - sent);
      for (int i = sent; i < count; i++) {
        refuse(
            frames[waitingFrames[port * BURST + i]], port, isUp ? "tx-full" : PortStatus.LINK_DOWN);
      }
    }
  }

  private void refuseLength(Frame frame, int port) {
    refuse(frame, port, frame.length < TxQueue.HEADER_BYTES ? "tx-runt" : "tx-oversize");
  }

  private void refuse(Frame frame, int port, String reason) {
    counts.add(port, PortCounts.Count.REFUSED, 1);
    frame.outPorts &= ~(1L << port);
    if (frame.outPorts == 0) {
      frame.markDropped(reason);
    }
  }
}

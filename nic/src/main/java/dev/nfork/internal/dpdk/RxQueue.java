package dev.nfork.internal.dpdk;

import dev.nfork.internal.port.Queues;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * A device's receive queue, which one core polls.
 *
 * @param data the driver's own state for the queue
 * @param maxLength the longest frame to accept
 * @param descriptors how many frames can wait in it
 */
record RxQueue(
    int port,
    MemorySegment function,
    long data,
    int maxLength,
    int descriptors,
    @Nullable PacketRing ring) {
  /** Fills an array with up to a burst of mbufs, which are then the caller's. */
  int receive(long mbufs) {
    return ring == null
        ? FastCalls.burst(function, data, mbufs, Queues.BURST)
        : ring.receive(function, data, mbufs);
  }
}

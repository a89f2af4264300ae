package dev.nfork.internal.dpdk;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.port.Frame;
import java.lang.foreign.MemorySegment;

/** The one pool of mbufs that all ports and cores share. Any thread may call it. */
final class BufferPool implements AutoCloseable {
  static final int ANY_SOCKET = -1;

  private static final int CACHE_BUFFERS = 256;
  private static final int HAND_OVER_BUFFERS = 3328;

  /** A core's cache at its fullest, and the frames that it has in hand or has made. */
  private static final int WORKING_BUFFERS = 2 * CACHE_BUFFERS + 1024;

  private static final int PAGE_BYTES = 4096;

  /**
   * How large a pool is.
   *
   * @param capacity the bytes of a buffer after its headroom
   */
  record Size(int buffers, int capacity) {
    /** Enough for every ring and hand-over queue to be full at once. */
    static Size of(int cores, int devices, int capacity) {
      int perCore = devices * 2 * EthDevice.DESCRIPTORS + HAND_OVER_BUFFERS + WORKING_BUFFERS;
      return new Size(cores * perCore, capacity);
    }

    int elementBytes() {
      return Layout.MBUF_BYTES + Frame.MIN_HEADROOM + capacity;
    }

    /** At worst, each buffer starts a page of its own. */
    long maxBytes() {
      return (long) buffers * (elementBytes() / PAGE_BYTES + 1) * PAGE_BYTES;
    }
  }

  private final NativeLibrary dpdk;
  private final long pool;
  private final int capacity;
  private final MemorySegment dequeue;
  private final MemorySegment free;
  private final MemorySegment copy;

  /**
   * Makes the pool.
   *
   * @param packed lets buffers straddle pages. On small pages they otherwise all start at the same
   *     offset, and compete for a few sets of the CPU's cache.
   */
  BufferPool(Eal eal, Size size, boolean packed) {
    dpdk = eal.library();
    capacity = size.capacity();
    pool =
        dpdk.callPointer(
            "rte_mempool_create",
            "nfork",
            size.buffers(),
            size.elementBytes(),
            CACHE_BUFFERS,
            Layout.POOL_PRIVATE_BYTES,
            dpdk.symbol("rte_pktmbuf_pool_init"),
            0,
            dpdk.symbol("rte_pktmbuf_init"),
            0,
            ANY_SOCKET,
            packed ? Layout.POOL_NO_IOVA_CONTIG : 0);
    if (pool == 0) {
      throw eal.failure(
          "DPDK could not make " + size.buffers() + " packet buffers",
          eal.lastError(),
          "Install its ring pool driver with `sudo apt install dpdk-dev`, use fewer cores, or for"
              + " a PCI device reserve more huge pages with `dpdk-hugepages.py`.");
    }
    long ops =
        dpdk.symbol("rte_mempool_ops_table").address()
            + Layout.OPS_TABLE_FIRST
            + (long) Memory.getInt(pool + Layout.POOL_OPS_INDEX) * Layout.OPS_BYTES;
    dequeue = MemorySegment.ofAddress(Memory.getLong(ops + Layout.OPS_DEQUEUE));
    free = dpdk.symbol("rte_pktmbuf_free_bulk");
    copy = dpdk.symbol("rte_pktmbuf_copy");
  }

  long address() {
    return pool;
  }

  int capacity() {
    return capacity;
  }

  /**
   * An mbuf, or 0. In a pool it already has one reference and one segment; its offset and lengths
   * are set when it is sent.
   *
   * @param scratch room for a pointer, which no other thread uses
   */
  long allocate(long scratch) {
    if (!FastCalls.dequeue(dequeue, pool, scratch, 1)) {
      return 0;
    }
    long mbuf = Memory.getLong(scratch);
    Memory.putLong(mbuf + Layout.MBUF_FLAGS, 0);
    Memory.putInt(mbuf + Layout.MBUF_PACKET_TYPE, 0);
    return mbuf;
  }

  /** A copy in one segment, or 0. The length is at most {@link #capacity}. */
  long copy(long mbuf, int length) {
    return FastCalls.copy(copy, mbuf, pool, length);
  }

  /** Frees an array of mbufs. */
  void free(long mbufs, int count) {
    FastCalls.free(free, mbufs, count);
  }

  int inUse() {
    return dpdk.callInt("rte_mempool_in_use_count", pool);
  }

  @Override
  public void close() {
    dpdk.callVoid("rte_mempool_free", pool);
  }
}

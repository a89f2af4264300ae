package dev.nfork.internal.memory;

import java.util.ArrayList;
import java.util.List;
import org.agrona.UnsafeApi;

/** Owns blocks of off-heap memory, and frees them together. Any thread may allocate. */
public final class OffHeap implements AutoCloseable {
  private final List<Long> blocks = new ArrayList<>();
  private long allocatedBytes;

  /** Zeroed memory that shares no cache line with another block. */
  public long allocate(long bytes) {
    long address = reserve(bytes);
    Memory.zero(address, Memory.wholeLines(bytes));
    return address;
  }

  /** As {@link #allocate}, but not zeroed, so pages that are never used cost nothing. */
  public synchronized long reserve(long bytes) {
    long block = UnsafeApi.allocateMemory(Memory.wholeLines(bytes) + Memory.LINE_BYTES);
    blocks.add(block);
    allocatedBytes += bytes;
    return Memory.wholeLines(block);
  }

  /** The bytes handed out so far. */
  public synchronized long allocatedBytes() {
    return allocatedBytes;
  }

  @Override
  public synchronized void close() {
    blocks.forEach(UnsafeApi::freeMemory);
    blocks.clear();
  }
}

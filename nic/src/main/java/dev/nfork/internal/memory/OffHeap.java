package dev.nfork.internal.memory;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.util.ArrayList;
import java.util.List;
import org.agrona.UnsafeApi;

/** Owns blocks of off-heap memory, and frees them together. Any thread may allocate. */
public final class OffHeap implements Blocks, AutoCloseable {
  private static final long HUGE_PAGE_BYTES = 2 << 20;
  private static final int MADV_HUGEPAGE = 14;

  private final boolean hugePages;
  private final List<Long> blocks = new ArrayList<>();
  private final List<Long> lazyBlocks = new ArrayList<>();
  private long allocatedBytes;

  /** What is left of the last huge page, from which small blocks are cut. */
  private long spareStart;

  private long spareEnd;

  public OffHeap() {
    this(false);
  }

  private OffHeap(boolean hugePages) {
    this.hugePages = hugePages;
  }

  /**
   * Memory whose {@linkplain #allocate zeroed} blocks are on transparent huge pages where Linux has
   * them. That saves TLB misses, and spreads a table evenly over the cache's sets.
   */
  public static OffHeap onHugePages() {
    return new OffHeap(System.getProperty("os.name", "").equals("Linux"));
  }

  @Override
  public long allocate(long bytes) {
    long size = Memory.wholeLines(Math.max(1, bytes));
    if (!hugePages && size >= HUGE_PAGE_BYTES) {
      return zeroedLazily(size);
    }
    long address = hugePages ? cutFromHugePages(size) : reserve(size);
    Memory.zero(address, size);
    return address;
  }

  /** As {@link #allocate}, but a page is zeroed, and takes memory, only when it is first used. */
  public long allocateLazily(long bytes) {
    long address = zeroedLazily(bytes);
    if (hugePages && bytes >= 2 * HUGE_PAGE_BYTES) {
      callC(
          "madvise",
          (address + HUGE_PAGE_BYTES - 1) & -HUGE_PAGE_BYTES,
          (bytes - HUGE_PAGE_BYTES) & -HUGE_PAGE_BYTES,
          MADV_HUGEPAGE);
    }
    return address;
  }

  /** A replay seldom fills its tables, and the kernel zeroes a fresh page when it is first used. */
  private synchronized long zeroedLazily(long bytes) {
    long block = callC("calloc", 1, bytes + Memory.LINE_BYTES, 0);
    if (block == 0) {
      throw new OutOfMemoryError("cannot allocate " + bytes + " bytes");
    }
    lazyBlocks.add(block);
    allocatedBytes += bytes;
    return Memory.wholeLines(block);
  }

  /** As {@link #allocate}, but not zeroed, so pages that are never used cost nothing. */
  public long reserve(long bytes) {
    return take(Memory.wholeLines(bytes), Memory.LINE_BYTES);
  }

  private synchronized long cutFromHugePages(long bytes) {
    if (bytes > spareEnd - spareStart) {
      long size = Math.ceilDiv(bytes, HUGE_PAGE_BYTES) * HUGE_PAGE_BYTES;
      spareStart = take(size, HUGE_PAGE_BYTES);
      spareEnd = spareStart + size;
      // Only advice: the memory works as well if the kernel refuses.
      callC("madvise", spareStart, size, MADV_HUGEPAGE);
    }
    spareStart += bytes;
    return spareStart - bytes;
  }

  private synchronized long take(long bytes, long alignment) {
    long block = UnsafeApi.allocateMemory(bytes + alignment);
    blocks.add(block);
    allocatedBytes += bytes;
    return (block + alignment - 1) & -alignment;
  }

  /** A function ignores the arguments that it does not declare. */
  private static long callC(String function, long first, long second, long third) {
    Linker linker = Linker.nativeLinker();
    try {
      return (long)
          linker
              .downcallHandle(
                  linker.defaultLookup().findOrThrow(function),
                  FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG))
              .invokeExact(first, second, third);
    } catch (Throwable e) {
      throw new IllegalStateException("cannot call " + function, e);
    }
  }

  /** The bytes taken from the system so far. */
  public synchronized long allocatedBytes() {
    return allocatedBytes;
  }

  @Override
  public synchronized void close() {
    blocks.forEach(UnsafeApi::freeMemory);
    blocks.clear();
    lazyBlocks.forEach(block -> callC("free", block, 0, 0));
    lazyBlocks.clear();
    spareStart = spareEnd;
  }
}

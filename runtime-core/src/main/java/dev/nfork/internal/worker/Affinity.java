package dev.nfork.internal.worker;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.BitSet;

/** Pins threads to CPUs, on Linux. Elsewhere it does nothing. */
final class Affinity {
  private static final int MASK_WORDS = 16;

  private Affinity() {}

  /**
   * A CPU for each worker: the last of those that the process may use, which leaves CPU 0 to the
   * kernel for as long as possible. None if there are too few.
   */
  static int[] choose(int workers) {
    long[] mask = new long[MASK_WORDS];
    int[] allowed =
        call("sched_getaffinity", mask) ? BitSet.valueOf(mask).stream().toArray() : new int[0];
    return allowed.length < workers
        ? new int[0]
        : Arrays.copyOfRange(allowed, allowed.length - workers, allowed.length);
  }

  /** Pins the calling thread, and says whether that worked. */
  static boolean pin(int cpu) {
    long[] mask = new long[MASK_WORDS];
    mask[cpu / Long.SIZE] = 1L << cpu;
    return call("sched_setaffinity", mask);
  }

  private static boolean call(String function, long[] mask) {
    Linker linker = Linker.nativeLinker();
    MemorySegment symbol = linker.defaultLookup().find(function).orElse(null);
    if (symbol == null) {
      return false;
    }
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment segment = arena.allocateFrom(JAVA_LONG, mask);
      FunctionDescriptor type = FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_LONG, ADDRESS);
      int result =
          (int) linker.downcallHandle(symbol, type).invokeExact(0, segment.byteSize(), segment);
      MemorySegment.copy(segment, JAVA_LONG, 0, mask, 0, mask.length);
      return result == 0;
    } catch (Throwable e) {
      throw new IllegalStateException("cannot call " + function, e);
    }
  }
}

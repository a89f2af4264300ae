package dev.nfork.internal.host;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/** Which CPUs this process's threads may use. A call that fails changes nothing. */
final class Affinity {
  /** Stands for the calling thread. */
  static final long SELF = 0;

  private static final int MASK_WORDS = 16;

  private Affinity() {}

  /** Empty where the system does not tell. */
  static BitSet ofCaller() {
    long[] mask = new long[MASK_WORDS];
    call("sched_getaffinity", SELF, mask);
    return BitSet.valueOf(mask);
  }

  static void set(long thread, BitSet cpus) {
    call("sched_setaffinity", thread, Arrays.copyOf(cpus.toLongArray(), MASK_WORDS));
  }

  /** The allowed CPUs but some; or all, if that leaves none. */
  static BitSet without(BitSet allowed, List<Integer> cpus) {
    BitSet others = new BitSet();
    allowed.stream().filter(cpu -> !cpus.contains(cpu)).forEach(others::set);
    return others.isEmpty() ? allowed : others;
  }

  /** The kernel's ids of the threads whose names, cut to 15 letters, hold some text. */
  static List<Long> threads(String namePart) {
    try (Stream<Path> threads = Files.list(Path.of("/proc/self/task"))) {
      return threads
          .filter(thread -> isNamed(thread, namePart))
          .map(thread -> Long.valueOf(String.valueOf(thread.getFileName())))
          .toList();
    } catch (IOException _) {
      return List.of();
    }
  }

  private static boolean isNamed(Path thread, String part) {
    try {
      return Files.readString(thread.resolve("comm")).contains(part);
    } catch (IOException _) {
      // It has ended.
      return false;
    }
  }

  private static void call(String function, long thread, long[] mask) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment segment = arena.allocateFrom(JAVA_LONG, mask);
      Libc.call(function, thread, segment.byteSize(), segment.address());
      MemorySegment.copy(segment, JAVA_LONG, 0, mask, 0, mask.length);
    }
  }
}

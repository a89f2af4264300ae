package dev.nfork.internal.host;

import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.util.stream.Collectors.joining;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/** A CPU for each worker of a run, claimed until this closes. Only Linux pins. */
public final class Pinning implements AutoCloseable {
  private static final int MASK_WORDS = 16;

  private final Claims claims = new Claims(Claims.Kind.CPU);
  private final SortedSet<Integer> sharedCpus = new TreeSet<>();
  private final SortedSet<Long> sharers = new TreeSet<>();
  private final long[] allowed = new long[MASK_WORDS];
  private final List<Integer> cpus;

  /** Chooses among the CPUs that the calling thread may use. */
  public Pinning(int workers, Set<Integer> nicNodes) {
    CpuChoice choice =
        new CpuChoice(Topology.LOCAL, nicNodes, cpu -> claims.otherHolders(cpu).size());
    affinity("sched_getaffinity", allowed);
    cpus = claims.inTurn(() -> take(choice.choose(BitSet.valueOf(allowed), workers)));
  }

  private List<Integer> take(List<Integer> chosen) {
    for (int cpu : chosen) {
      claims.take(cpu);
      List<Long> others = claims.otherHolders(cpu);
      if (!others.isEmpty()) {
        sharedCpus.add(cpu);
        sharers.addAll(others);
      }
    }
    return chosen;
  }

  /** Pins the calling thread, if that worker has a CPU. */
  public void pin(int worker) {
    if (worker < cpus.size()) {
      int cpu = cpus.get(worker);
      long[] mask = new long[MASK_WORDS];
      mask[cpu / Long.SIZE] = 1L << cpu;
      affinity("sched_setaffinity", mask);
    }
  }

  /** Lets the calling thread use the CPUs that no worker has, or all if there are none. */
  public void avoid() {
    BitSet others = BitSet.valueOf(allowed);
    cpus.forEach(others::clear);
    affinity(
        "sched_setaffinity",
        Arrays.copyOf(others.isEmpty() ? allowed : others.toLongArray(), MASK_WORDS));
  }

  /**
   * What to tell the user, if too few CPUs were free. Takes a process that is about to end, or 0.
   */
  public Optional<String> warning(long leaving) {
    return sharers.stream().allMatch(pid -> pid == leaving)
        ? Optional.empty()
        : Optional.of(
            ("Too few CPUs are free, so workers share CPU %s with another instance (process %s),"
                    + " which slows both. Give each instance fewer `--cores`.")
                .formatted(listOf(sharedCpus), listOf(sharers)));
  }

  private static String listOf(Set<?> numbers) {
    return numbers.stream().map(String::valueOf).collect(joining(", "));
  }

  /** A call that fails leaves the mask, and the thread, as they were. */
  private static void affinity(String function, long[] mask) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment segment = arena.allocateFrom(JAVA_LONG, mask);
      Libc.call(function, 0, segment.byteSize(), segment.address());
      MemorySegment.copy(segment, JAVA_LONG, 0, mask, 0, mask.length);
    }
  }

  @Override
  public void close() {
    claims.close();
  }
}

package dev.nfork.internal.host;

import static java.util.stream.Collectors.joining;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/** A CPU for each worker of a run, claimed until this closes. Only Linux pins. */
public final class Pinning implements AutoCloseable {

  private final Claims claims = new Claims(Claims.Kind.CPU);
  private final SortedSet<Integer> sharedCpus = new TreeSet<>();
  private final SortedSet<Long> sharers = new TreeSet<>();
  private final BitSet allowed = Affinity.ofCaller();
  private final List<Integer> cpus;

  /** Chooses among the CPUs that the calling thread may use. */
  public Pinning(int workers, Set<Integer> nicNodes) {
    CpuChoice choice =
        new CpuChoice(Topology.LOCAL, nicNodes, cpu -> claims.otherHolders(cpu).size());
    cpus = claims.inTurn(() -> take(choice.choose(allowed, workers)));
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
      BitSet one = new BitSet();
      one.set(cpus.get(worker));
      Affinity.set(Affinity.SELF, one);
    }
  }

  /** Lets the calling thread use the CPUs that no worker has, or all if there are none. */
  public void avoid() {
    Affinity.set(Affinity.SELF, Affinity.without(allowed, cpus));
  }

  /** Those of the workers. */
  public List<Integer> cpus() {
    return cpus;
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

  @Override
  public void close() {
    claims.close();
  }
}

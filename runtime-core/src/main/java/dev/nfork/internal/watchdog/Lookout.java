package dev.nfork.internal.watchdog;

import dev.nfork.internal.observe.CoreThread;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Follows the workers of a thread group. One that makes progress is only read, and never stopped
 * for its stack. A single thread must make all calls.
 */
final class Lookout {
  static final Duration INTERVAL = Duration.ofMillis(250);

  /** A longer gap between looks means that the whole process stood still, as after Ctrl-Z. */
  private static final long MAX_GAP_NANOS = 4_000_000_000L;

  /** A thread gives its stack only once it has a CPU, so many busy ones take long. */
  private static final long SAMPLING_BUDGET_NANOS = 500_000_000;

  private static final Comparator<Stall> LONGEST_FIRST =
      Comparator.comparing(Stall::busy).reversed().thenComparingLong(Stall::sampledNanos);

  private final ThreadGroup group;
  private final Map<CoreThread, Stall> stalls = new HashMap<>();
  private long readNanos = System.nanoTime();
  private long clockNanos;

  Lookout(ThreadGroup group) {
    this.group = group;
  }

  void look() {
    Thread[] threads = new Thread[2 * group.activeCount() + 1];
    List<Thread> alive = List.of(Arrays.copyOf(threads, group.enumerate(threads)));
    stalls.keySet().retainAll(alive);
    List<Map.Entry<CoreThread, Stall>> still = new ArrayList<>();
    long start = now();
    for (Thread thread : alive) {
      if (thread instanceof CoreThread core) {
        long progress = core.progress.getAsLong();
        Stall stall = stalls.get(core);
        if (stall != null && stall.progress == progress) {
          still.add(Map.entry(core, stall));
        } else {
          stalls.put(core, new Stall(core.getName(), progress, start));
        }
      }
    }
    still.sort(Map.Entry.comparingByValue(LONGEST_FIRST));
    for (Map.Entry<CoreThread, Stall> each : still) {
      Sample sample = Sample.of(each.getKey().getStackTrace());
      if (each.getKey().progress.getAsLong() == each.getValue().progress) {
        each.getValue().add(sample, now());
      }
      if (now() - start > SAMPLING_BUDGET_NANOS) {
        break;
      }
    }
  }

  /** The calls that have been running for at least this long, the longest first. */
  List<Stall> busyFor(Duration least) {
    return stalls.values().stream()
        .filter(stall -> stall.wasSeen() && stall.busy().compareTo(least) >= 0)
        .sorted(LONGEST_FIRST)
        .toList();
  }

  /** The same, without those that set the NF up. */
  List<Stall> handlersBusyFor(Duration least) {
    return busyFor(least).stream().filter(stall -> !stall.isSetUp()).toList();
  }

  void reportSetUp(Consumer<String> report) {
    busyFor(Duration.ZERO).forEach(stall -> stall.nextNotice().ifPresent(report));
  }

  private long now() {
    long read = System.nanoTime();
    clockNanos += Math.min(read - readNanos, MAX_GAP_NANOS);
    readNanos = read;
    return clockNanos;
  }
}

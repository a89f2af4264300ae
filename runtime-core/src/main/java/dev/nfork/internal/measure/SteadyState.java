package dev.nfork.internal.measure;

import dev.nfork.internal.jit.Quiet;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.worker.Run;
import java.time.Duration;
import java.util.Arrays;

/** Measures a run once its flows are open and the JIT has compiled it. */
final class SteadyState {
  /** Of a worker's own time, so that a busy machine warms it up as far as an idle one. */
  private static final long WARM_UP_CPU_NANOS = 1_000_000_000;

  private static final Duration WARM_UP = Duration.ofSeconds(2);
  private static final Duration POLL = Duration.ofMillis(100);
  private static final Duration QUIET = Duration.ofMillis(500);
  private static final int MAX_POLLS = 40;
  private static final int SLICES = 21;

  private SteadyState() {}

  static void warmUp(Run run, int flows) throws InterruptedException {
    // The first calls load classes, which can make the JIT discard code that it has compiled.
    var _ =
        run.allocatedBytes() + run.cpuNanos() + Quiet.cpuTime().toNanos() + counts(run).received();
    boolean ended = false;
    while (!ended && run.handled() < 2L * flows) {
      ended = run.awaitEnd(POLL);
    }
    long enough = run.cpuNanos() + WARM_UP_CPU_NANOS;
    ended = run.awaitEnd(WARM_UP.minus(QUIET));
    // A path that is first taken late, such as a refresh, sends the JIT back to work. Its CPU time
    // shows when it is idle, since it reports a compilation only once that has ended.
    boolean isQuiet = false;
    for (int i = 0; i < MAX_POLLS && !ended && !isQuiet; i++) {
      long workers = run.cpuNanos();
      long all = Quiet.cpuTime().toNanos();
      ended = run.awaitEnd(QUIET);
      long worked = run.cpuNanos() - workers;
      isQuiet =
          workers + worked >= enough && Quiet.cpuTime().toNanos() - all - worked <= worked / 10;
    }
  }

  /** The counts and the garbage of one window. Its rate is the median of equal slices of it. */
  static Summary sample(Run run, int flows, Duration duration) throws InterruptedException {
    Summary before = counts(run);
    long bytesBefore = run.allocatedBytes();
    double[] mpps = new double[SLICES];
    for (int slice = 0; slice < SLICES; slice++) {
      long start = System.nanoTime();
      long packets = run.handled();
      var _ = run.awaitEnd(duration.dividedBy(SLICES));
      mpps[slice] = (run.handled() - packets) * 1e3 / (double) (System.nanoTime() - start);
    }
    double bytes = (double) (run.allocatedBytes() - bytesBefore);
    Summary window = counts(run).since(before);
    Arrays.sort(mpps);
    // A worker that has ended reports no allocation, so the difference can be negative.
    double perPacket = Math.max(0, bytes) / (double) Math.max(1, window.received());
    return window.withSpeed(new Summary.Speed(flows, round(mpps[SLICES / 2]), round(perPacket)));
  }

  /** Workers do not stop for this, so it tries a few times for a moment between their bursts. */
  private static Summary counts(Run run) {
    Summary counts = run.snapshot();
    for (int i = 0; i < MAX_POLLS && !isWhole(counts); i++) {
      counts = run.snapshot();
    }
    return counts;
  }

  private static boolean isWhole(Summary counts) {
    return counts.forwarded() + counts.droppedTotal()
        == counts.packetsPerCore().stream().mapToLong(Long::longValue).sum();
  }

  static double round(double value) {
    return Math.rint(value * 1000) / 1000;
  }
}

package dev.nfork.internal.traffic;

import dev.nfork.internal.port.Queues;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.LongAdder;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.SingleWriterRecorder;

/**
 * Offers generated frames at a fixed rate, and times each from the moment that it was due until it
 * is transmitted. So a stall counts against every frame that it holds up, and not only one.
 */
public final class Pacing {
  /** Frames that may wait, as in a NIC's ring; any more are lost. */
  static final int RING = 1024;

  /** What has happened since the last look. */
  public record Interval(Histogram nanos, long lost) {
    public double lossRate() {
      return lost == 0 ? 0 : (double) lost / (double) (lost + nanos.getTotalCount());
    }
  }

  private static final long MAX_NANOS = 3_600_000_000_000L;

  private final List<SingleWriterRecorder> recorders = new CopyOnWriteArrayList<>();
  private final LongAdder lost = new LongAdder();

  /** For each core; 0 for as fast as it can. */
  private volatile double framesPerNano;

  private final int cores;

  Pacing(int cores) {
    this.cores = cores;
  }

  /** Any thread may change the rate, which is that of all cores together. */
  public void offer(double mpps) {
    framesPerNano = mpps / 1e3 / cores;
  }

  public Interval take() {
    Histogram all = new Histogram(MAX_NANOS, 2);
    recorders.forEach(recorder -> all.add(recorder.getIntervalHistogram()));
    return new Interval(all, lost.sumThenReset());
  }

  /** One core's clock. */
  final class Pacer {
    private final SingleWriterRecorder recorder = new SingleWriterRecorder(MAX_NANOS, 2);

    Pacer() {
      recorders.add(recorder);
    }

    /** The numbers of the frames that wait. */
    private final long[] ring = new long[RING];

    private long head;
    private long tail;
    private double rate;
    private long startNanos;
    private long offered;
    private int given;

    /** How many frames are due and may be received now. */
    int admit(long nowNanos) {
      if (rate != framesPerNano) {
        rate = framesPerNano;
        startNanos = nowNanos;
        offered = 0;
        head = tail;
      }
      if (rate == 0) {
        given = 0;
        return Queues.BURST;
      }
      long due = (long) ((double) (nowNanos - startNanos) * rate);
      // A full ring keeps its oldest frames, and loses those that come after.
      for (; offered < due && tail - head < RING; offered++) {
        ring[(int) (tail++ % RING)] = offered + 1;
      }
      if (offered < due) {
        lost.add(due - offered);
        offered = due;
      }
      given = (int) Math.min(Queues.BURST, tail - head);
      return given;
    }

    void sent(int frames, long nowNanos) {
      for (int i = 0; i < frames && given > 0; i++, given--) {
        recorder.recordValue(
            Math.max(
                0, nowNanos - startNanos - (long) ((double) ring[(int) (head++ % RING)] / rate)));
      }
    }
  }
}

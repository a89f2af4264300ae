package dev.nfork.internal.traffic;

import java.util.Arrays;
import java.util.SplittableRandom;

/** The order in which one core's directions come: drawn once, so that it costs nothing later. */
final class Trace {
  /** Too long for a branch predictor to learn. */
  private static final int MIN_LENGTH = 1 << 18;

  private Trace() {}

  /** Draws from these directions. The result's length is a power of two, or 0 if there are none. */
  static int[] draw(int[] directions, double zipf, int least, long seed) {
    if (directions.length == 0) {
      return directions;
    }
    SplittableRandom random = new SplittableRandom(seed);
    int[] trace = new int[Integer.highestOneBit(Math.max(least, 4 * directions.length))];
    if (zipf == 0) {
      Arrays.setAll(trace, _ -> directions[random.nextInt(directions.length)]);
      return trace;
    }
    double[] cumulative = new double[directions.length];
    double total = 0;
    for (int i = 0; i < directions.length; i++) {
      total += weightOf(directions[i], zipf);
      cumulative[i] = total;
    }
    for (int i = 0; i < trace.length; i++) {
      int found = Arrays.binarySearch(cumulative, random.nextDouble(total));
      trace[i] = directions[found < 0 ? -found - 1 : found];
    }
    return trace;
  }

  /** The least length for a core that will generate this many frames. */
  static int lengthFor(long frames) {
    return (int) Math.min(MIN_LENGTH, 2 * Math.min(frames, MIN_LENGTH));
  }

  static double weightOf(int direction, double zipf) {
    return Math.pow((direction >>> 1) + 1, -zipf);
  }
}

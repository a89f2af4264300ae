package dev.nfork.internal.port;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The longest IP packet that each port of a run carries: the lesser of what the user gave and what
 * its device reports. Any thread may read it, while another follows the devices.
 */
public final class Mtus {
  public static final int NONE = Integer.MAX_VALUE;

  /** RFC 791, section 3.2. */
  public static final int LEAST = 68;

  public static final int MOST = 0xFFFF;

  private final int[] given = new int[Frame.MAX_PORTS];
  private final AtomicIntegerArray current;
  private volatile int least = NONE;

  private @Nullable Mtus flipped;

  /** No port has an MTU yet. */
  public Mtus() {
    Arrays.fill(given, NONE);
    current = new AtomicIntegerArray(given);
  }

  /** Takes the user's value for a port, before it opens. */
  public synchronized void give(int port, int mtu) {
    if (mtu < LEAST || mtu > MOST) {
      throw new IllegalArgumentException("an MTU is %d to %d, not %d".formatted(LEAST, MOST, mtu));
    }
    given[port] = mtu;
    learn(port, mtu);
  }

  /** The user's value for a port, or {@link #NONE}. */
  public synchronized int given(int port) {
    return given[port];
  }

  /** Takes what a port's device reports, at the start and whenever that changes. */
  public synchronized void learn(int port, int mtu) {
    current.set(port, Math.min(mtu, given[port]));
    least = IntStream.range(0, given.length).map(current::get).min().orElseThrow();
    if (flipped != null) {
      flipped.learn(port ^ 1, current.get(port));
    }
  }

  /** The same two ports' MTUs, now and later, for an NF that numbers them the other way round. */
  public synchronized Mtus flipped() {
    if (flipped == null) {
      flipped = new Mtus();
      flipped.learn(0, of(1));
      flipped.learn(1, of(0));
    }
    return flipped;
  }

  public int of(int port) {
    return current.get(port);
  }

  /** The smallest of all ports', or {@link #NONE}. */
  public int least() {
    return least;
  }
}

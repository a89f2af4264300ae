package dev.nfork.internal.dpdk;

import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.PortStatus.Link;
import dev.nfork.internal.port.PortStatus.State;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;

/**
 * Reads the state of every link on a thread of its own, since a driver may take milliseconds to
 * answer. Workers read one word, which changes only when a link does.
 */
final class LinkWatch implements AutoCloseable {
  static final int POLL_MILLIS = 100;

  /** However much news there is of other interfaces, the thread rests for this long. */
  private static final long REST_NANOS = 2_000_000;

  /** Reads one link. */
  interface Probe {
    State read(State last);
  }

  private final Map<Integer, Probe> probes = new ConcurrentHashMap<>();
  private final AtomicReferenceArray<Link> links = new AtomicReferenceArray<>(Frame.MAX_PORTS);
  private final IntConsumer awaitNews;
  private final Thread thread =
      Thread.ofPlatform().name("nfork-links").daemon().unstarted(this::watch);

  // Written under the lock.
  private volatile long downPorts;
  private volatile boolean isSilent;
  private long faultyPorts;

  private volatile boolean closing;

  /** {@code awaitNews} returns after so many milliseconds, or sooner if a link may have changed. */
  LinkWatch(IntConsumer awaitNews) {
    this.awaitNews = awaitNews;
  }

  /** Adds a port, before the start. */
  void add(int port, Probe probe) {
    probes.put(port, probe);
    publish(port, probe.read(State.UP), 0);
  }

  void start() {
    thread.start();
  }

  /** While they are silent, all ports count as down. */
  synchronized void setSilent(boolean silent) {
    isSilent = silent;
    downPorts = silent ? -1 : faultyPorts;
  }

  boolean isSilent() {
    return isSilent;
  }

  /** A bit for each port whose link is not up. */
  long downPorts() {
    return downPorts;
  }

  Link link(int port) {
    return links.get(port);
  }

  private void watch() {
    while (!closing) {
      probes.forEach(this::read);
      LockSupport.parkNanos(REST_NANOS);
      awaitNews.accept(POLL_MILLIS);
    }
  }

  private void read(int port, Probe probe) {
    Link last = links.get(port);
    State state = probe.read(last.state());
    if (state != last.state()) {
      publish(port, state, last.changes() + 1);
    }
  }

  /** Whoever has seen a state can count on the workers to act on it. */
  private synchronized void publish(int port, State state, long changes) {
    long others = faultyPorts & ~(1L << port);
    faultyPorts = state == State.UP ? others : others | 1L << port;
    setSilent(isSilent);
    links.set(
        port, new Link(state, changes, ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now())));
  }

  /** No probe is running once this returns, so the devices may close. */
  @Override
  public void close() {
    closing = true;
    boolean interrupted = false;
    while (thread.isAlive()) {
      try {
        thread.join();
      } catch (InterruptedException _) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}

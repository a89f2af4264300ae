package dev.nfork.internal.port;

import dev.nfork.internal.rss.RssFields;
import java.util.List;
import java.util.Map;

/** All the ports of one run, with one set of {@link Queues} per core. */
public interface Ports extends AutoCloseable {
  /**
   * The most frames that a replay has in flight. Hand-over queues hold this many, so a replay loses
   * none.
   */
  int MAX_REPLAY_FRAMES = 1024;

  /** Makes a core's queues. Its worker calls this once, on its own thread. */
  Queues open(int core);

  /** Whether time comes from the frames, and waits for the workers. */
  boolean isReplay();

  /** Whether time may jump by years for no reason but how a capture was put together. */
  default boolean hasGaps() {
    return isReplay();
  }

  /** The time at which the run begins: on a replay, that of the first frame. */
  long startNanos();

  /** What the NIC hashes to choose a queue, with {@link Toeplitz#symmetricKey}. */
  default RssFields rss() {
    return RssFields.NONE;
  }

  /** Makes every core's queues finish soon. Any thread may call this, at any time. */
  void stop();

  /** As {@link #stop}, but leaves what waits in the queues. No worker may be using them. */
  default void giveUp() {
    stop();
  }

  /** Whether these are interfaces, NICs or DPDK's virtual devices. */
  default boolean areDevices() {
    return false;
  }

  /** Whether another process can open the same devices while these are open. */
  default boolean canBeShared() {
    return false;
  }

  /** Each neighbour whose Ethernet address is known, as words for {@link #learnNeighbors}. */
  default List<List<Long>> neighbors() {
    return List.of();
  }

  default void learnNeighbors(List<List<Long>> known) {}

  /**
   * While live ports are silent they send nothing, and discard what they receive. Any thread may
   * call this.
   */
  default void setSilent(boolean isSilent) {}

  /** Tells the neighbours that the ports' addresses, and those that the NF claims, are now here. */
  default void announce() {}

  /** Starts to receive, for ports that were opened beside another process's. */
  default void engage() {}

  /**
   * Frames that arrived but could not be given to a worker, by reason. They count as received and
   * dropped. Read after the workers have ended.
   */
  default Map<String, Long> refused() {
    return Map.of();
  }

  /** The share of a replay's input that has been read, or -1 if that is not known. */
  default double progress() {
    return -1;
  }

  /** Saves what can be saved of the outputs, while a worker that will never end may still run. */
  default void abandon() {}

  default Addresses addresses() {
    return Addresses.NONE;
  }

  /**
   * Received frames that {@link Queues#transmit} took as sent, but that were dropped later, by
   * reason.
   */
  default Map<String, Long> unsent() {
    return Map.of();
  }

  /** Frames that NICs or the kernel dropped before any worker could receive them. */
  default long missed() {
    return 0;
  }

  /** The link and the counts of each port that has a device. Any thread may ask. */
  default List<PortStatus> status() {
    return List.of();
  }

  /** A bit for each port whose link is not up. It is cheap enough to ask at every step. */
  default long linksDown() {
    return 0;
  }

  /** Completes the outputs and frees everything, after the workers have ended. */
  @Override
  void close();
}

package dev.nfork.internal.dpdk;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a port is on, once it has started: a DPDK device, or a packet socket. */
interface Device extends AutoCloseable {
  int port();

  long mac();

  /** The queue that a core polls, if any. */
  @Nullable RxQueue rxQueue(int core, int cores);

  /** Starts to receive, if it has not. */
  default void engage() {}

  /** A core asks once. */
  TxQueue txQueue(int core);

  /** Whether it took the RSS settings that the runtime wanted. */
  default boolean isRssConfirmed() {
    return false;
  }

  /** Whether it chooses a queue by those settings. */
  default boolean steers() {
    return false;
  }

  /** Frames that were dropped before any worker could receive them. */
  long missed();

  /** Adds the frames that it received but could not pass on, by reason. */
  default void addRefused(Map<String, Long> counts) {}

  @Override
  void close();
}

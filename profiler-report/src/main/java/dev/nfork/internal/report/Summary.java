package dev.nfork.internal.report;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What happened in one run. Every packet received is either forwarded or dropped with a reason.
 *
 * @param seconds by the wall clock, without start-up
 * @param newPackets made by handlers and sent; they are in no other count
 * @param newPacketsDropped made and sent by handlers, but taken by no port
 * @param transactions committed
 * @param aborts attempts rolled back for a conflict
 * @param messagesLost log lines, alerts and file lines that the writer could not keep up with
 * @param packetsPerCore the packets that each core handled
 */
public record Summary(
    String nf,
    double seconds,
    long received,
    long forwarded,
    Map<String, Long> dropped,
    long newPackets,
    long newPacketsDropped,
    long alerts,
    long messagesLost,
    long transactions,
    long aborts,
    Map<String, Long> counters,
    List<Long> packetsPerCore,
    @Nullable Speed speed) {

  /** The steady state of a benchmark, after its warm-up. */
  public record Speed(int flows, double mpps, double allocatedBytesPerPacket) {}

  public int cores() {
    return packetsPerCore.size();
  }

  public long droppedTotal() {
    return dropped.values().stream().mapToLong(Long::longValue).sum();
  }

  public Summary withSpeed(Speed measured) {
    return new Summary(
        nf,
        seconds,
        received,
        forwarded,
        dropped,
        newPackets,
        newPacketsDropped,
        alerts,
        messagesLost,
        transactions,
        aborts,
        counters,
        packetsPerCore,
        measured);
  }
}

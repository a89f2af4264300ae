package dev.nfork.internal.report;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What happened in one run. Every packet received is either forwarded or dropped with a reason.
 *
 * @param seconds by the wall clock, without start-up
 * @param newPackets made by handlers and sent; they are in no other count
 * @param newPacketsDropped made and sent by handlers, but taken by no port
 * @param transactions committed
 * @param aborts attempts rolled back for a conflict
 * @param maxAttempts the most that one handler needed
 * @param missed frames that NICs or the kernel dropped for want of room; they are not received
 * @param messagesLost log lines, alerts and file lines that the writer could not keep up with
 * @param packetsPerCore the packets that each core handled
 * @param ports those that have a live device
 * @param stages a chain's, each as if it had run alone, under its stage's name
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
    int maxAttempts,
    long missed,
    Map<String, Long> counters,
    List<Long> packetsPerCore,
    List<Port> ports,
    @Nullable Speed speed,
    List<Summary> stages) {

  /** The steady state of a benchmark, after its warm-up. */
  public record Speed(int flows, double mpps, double allocatedBytesPerPacket) {}

  /** How full a table is at one moment. */
  public record Table(String name, long used, long capacity) {}

  /**
   * A live port.
   *
   * @param linkFault why its link is down; empty while that is up
   * @param sent new and flooded packets too
   * @param refused packets that were sent to it, and that it did not take
   */
  public record Port(
      String name,
      String device,
      String linkFault,
      long linkChanges,
      long received,
      long sent,
      long refused,
      long missed) {
    public boolean isUp() {
      return linkFault.isEmpty();
    }

    public String link() {
      return isUp() ? "up" : "down";
    }
  }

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
        maxAttempts,
        missed,
        counters,
        packetsPerCore,
        ports,
        measured,
        stages);
  }

  /**
   * What a run has added since an earlier look. A packet counts as received once it has a verdict.
   */
  public Summary since(Summary earlier) {
    return new Summary(
        nf,
        seconds - earlier.seconds,
        forwarded + droppedTotal() - earlier.forwarded - earlier.droppedTotal(),
        forwarded - earlier.forwarded,
        growth(dropped, earlier.dropped),
        newPackets - earlier.newPackets,
        newPacketsDropped - earlier.newPacketsDropped,
        alerts - earlier.alerts,
        messagesLost - earlier.messagesLost,
        transactions - earlier.transactions,
        aborts - earlier.aborts,
        maxAttempts,
        missed - earlier.missed,
        growth(counters, earlier.counters),
        IntStream.range(0, cores())
            .mapToObj(core -> packetsPerCore.get(core) - earlier.packetsPerCore.get(core))
            .toList(),
        ports,
        speed,
        IntStream.range(0, stages.size())
            .mapToObj(i -> stages.get(i).since(earlier.stages.get(i)))
            .toList());
  }

  private static Map<String, Long> growth(Map<String, Long> now, Map<String, Long> earlier) {
    Map<String, Long> growth = new TreeMap<>(now);
    earlier.forEach((name, count) -> growth.merge(name, -count, Long::sum));
    growth.values().removeIf(count -> count == 0);
    return growth;
  }

  /** Aborted attempts over all attempts. */
  public double abortRate() {
    return aborts == 0 ? 0 : (double) aborts / (double) (aborts + transactions);
  }

  /** The counts of several runs of one NF on as many cores, added up. */
  public static Summary total(List<Summary> runs, double seconds) {
    Function<ToLongFunction<Summary>, Long> sum = count -> runs.stream().mapToLong(count).sum();
    Map<String, Long> dropped = new TreeMap<>();
    Map<String, Long> counters = new TreeMap<>();
    for (Summary run : runs) {
      run.dropped.forEach((reason, count) -> dropped.merge(reason, count, Long::sum));
      run.counters.forEach((name, count) -> counters.merge(name, count, Long::sum));
    }
    return new Summary(
        runs.getFirst().nf,
        seconds,
        sum.apply(Summary::received),
        sum.apply(Summary::forwarded),
        dropped,
        sum.apply(Summary::newPackets),
        sum.apply(Summary::newPacketsDropped),
        sum.apply(Summary::alerts),
        sum.apply(Summary::messagesLost),
        sum.apply(Summary::transactions),
        sum.apply(Summary::aborts),
        runs.stream().mapToInt(Summary::maxAttempts).max().orElseThrow(),
        sum.apply(Summary::missed),
        counters,
        IntStream.range(0, runs.getFirst().cores())
            .mapToObj(core -> sum.apply(run -> run.packetsPerCore.get(core)))
            .toList(),
        List.of(),
        null,
        IntStream.range(0, runs.getFirst().stages.size())
            .mapToObj(i -> total(runs.stream().map(run -> run.stages.get(i)).toList(), seconds))
            .toList());
  }

  /** Million packets a second over the whole run. */
  public double meanMpps() {
    return seconds == 0 ? 0 : Math.rint((double) received / seconds / 1e3) / 1e3;
  }
}

package dev.nfork.internal.worker;

import dev.nfork.internal.port.PortStatus;
import dev.nfork.internal.report.Summary;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToLongFunction;

/** Adds up what the workers of a run have counted. */
public final class Tally {
  private Tally() {}

  /** The workers must not be running. */
  public static Summary of(Wiring wiring, List<Worker<?>> workers, double seconds) {
    Map<String, Long> dropped = new TreeMap<>(wiring.ports.refused());
    long refused = dropped.values().stream().mapToLong(Long::longValue).sum();
    Map<String, Long> counters = new TreeMap<>();
    Map<String, Long> unsent = wiring.ports.unsent();
    unsent.forEach((reason, count) -> dropped.merge(reason, count, Long::sum));
    for (Worker<?> worker : workers) {
      worker.counts.dropped.addTo(dropped);
      worker.effects.counters().addTo(counters);
    }
    Desk desk = wiring.desk;
    if (desk != null) {
      desk.counters().addTo(counters);
    }
    return new Summary(
        wiring.declaration.name(),
        seconds,
        refused + sum(workers, worker -> worker.counts.received),
        sum(workers, worker -> worker.counts.forwarded)
            - unsent.values().stream().mapToLong(Long::longValue).sum(),
        dropped,
        sum(workers, worker -> worker.newPackets.sent()),
        sum(workers, worker -> worker.newPackets.dropped()),
        sum(workers, worker -> worker.effects.alerts())
            + (desk == null ? 0 : desk.station.effects.alerts()),
        sum(workers, worker -> worker.effects.messagesLost())
            + (desk == null ? 0 : desk.station.effects.messagesLost()),
        sum(workers, worker -> worker.counts.transactions),
        sum(workers, worker -> worker.counts.aborts),
        workers.stream()
            .mapToInt(worker -> worker.transaction().mostAttempts())
            .max()
            .orElseThrow(),
        wiring.ports.missed(),
        counters,
        workers.stream().map(worker -> worker.counts.handled.get()).toList(),
        wiring.ports.status().stream().map(port -> port(wiring, port)).toList(),
        null);
  }

  private static Summary.Port port(Wiring wiring, PortStatus port) {
    return new Summary.Port(
        wiring.plan.ports().get(port.port()),
        port.device(),
        port.link().state().fault,
        port.link().changes(),
        port.received(),
        port.sent(),
        port.refused(),
        port.missed());
  }

  private static long sum(List<Worker<?>> workers, ToLongFunction<Worker<?>> count) {
    return workers.stream().mapToLong(count).sum();
  }
}

package dev.nfork.internal.worker;

import dev.nfork.internal.chain.Ends;
import dev.nfork.internal.chain.Lane;
import dev.nfork.internal.chain.Relay;
import dev.nfork.internal.port.PortStatus;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.program.Place;
import dev.nfork.internal.report.Summary;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Adds up what the workers of a run have counted. */
public final class Tally {
  private Tally() {}

  /** One NF's. A stage's leaves out what the ports have counted. */
  public static Summary of(Wiring wiring, List<Worker<?>> workers, double seconds) {
    Place place = wiring.plan.place();
    Summary own = ofWorkers(wiring, workers, seconds);
    return place.isInChain() ? own : withPorts(own, wiring.plan, wiring.ports);
  }

  private static Summary ofWorkers(Wiring wiring, List<Worker<?>> workers, double seconds) {
    Map<String, Long> dropped = new TreeMap<>();
    Map<String, Long> counters = new TreeMap<>();
    for (Worker<?> worker : workers) {
      worker.counts.dropped.addTo(dropped);
      worker.effects.counters().addTo(counters);
    }
    Desk desk = wiring.desk;
    if (desk != null) {
      desk.counters().addTo(counters);
    }
    return new Summary(
        wiring.plan.place().isInChain() ? wiring.plan.place().stage() : wiring.declaration.name(),
        seconds,
        sum(workers, worker -> worker.counts.received),
        sum(workers, worker -> worker.counts.forwarded),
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
        0,
        counters,
        workers.stream().map(worker -> worker.counts.handled.get()).toList(),
        List.of(),
        null,
        List.of());
  }

  /** A packet counts as received or as new by where it began, whichever stage it ends in. */
  static Summary ofChain(Line line, List<Summary> stages) {
    Map<String, Long> dropped = new TreeMap<>();
    Map<String, Long> counters = new TreeMap<>();
    long newDropped = 0;
    for (int i = 0; i < stages.size(); i++) {
      String prefix = line.stages.get(i).plan.place().prefix();
      Map<String, Long> made = new TreeMap<>();
      line.workersOf(i).forEach(worker -> worker.counts.droppedOfOthers.addTo(made));
      stages
          .get(i)
          .dropped()
          .forEach(
              (reason, count) ->
                  dropped.put(prefix + reason, count - made.getOrDefault(reason, 0L)));
      stages.get(i).counters().forEach((name, count) -> counters.put(prefix + name, count));
      newDropped += total(made);
    }
    dropped.values().removeIf(count -> count <= 0);
    List<Lane> lanes = IntStream.range(0, line.plan.cores()).mapToObj(line::lane).toList();
    List<Ends> ends = lanes.stream().map(lane -> ((Relay) lane).ends).toList();
    Summary chain =
        new Summary(
            line.plan.name(),
            stages.getFirst().seconds(),
            sum(ends, end -> end.received),
            sum(ends, end -> end.forwarded),
            dropped,
            sum(ends, end -> end.newPackets),
            newDropped + sum(ends, end -> end.copiesLost) + sum(stages, Summary::newPacketsDropped),
            sum(stages, Summary::alerts),
            sum(stages, Summary::messagesLost),
            sum(stages, Summary::transactions),
            sum(stages, Summary::aborts),
            stages.stream().mapToInt(Summary::maxAttempts).max().orElseThrow(),
            0,
            counters,
            lanes.stream().map(Lane::handled).toList(),
            List.of(),
            null,
            stages);
    return withPorts(chain, line.plan, line.ports);
  }

  private static Summary withPorts(Summary run, RunPlan plan, Ports ports) {
    Map<String, Long> refused = ports.refused();
    Map<String, Long> unsent = ports.unsent();
    Map<String, Long> dropped = new TreeMap<>(run.dropped());
    Stream.of(refused, unsent)
        .forEach(
            counts -> counts.forEach((reason, count) -> dropped.merge(reason, count, Long::sum)));
    return new Summary(
        run.nf(),
        run.seconds(),
        run.received() + total(refused),
        run.forwarded() - total(unsent),
        dropped,
        run.newPackets(),
        run.newPacketsDropped(),
        run.alerts(),
        run.messagesLost(),
        run.transactions(),
        run.aborts(),
        run.maxAttempts(),
        ports.missed(),
        run.counters(),
        run.packetsPerCore(),
        ports.status().stream().map(port -> port(plan, port)).toList(),
        null,
        run.stages());
  }

  private static long total(Map<String, Long> counts) {
    return counts.values().stream().mapToLong(Long::longValue).sum();
  }

  private static Summary.Port port(RunPlan plan, PortStatus port) {
    return new Summary.Port(
        plan.ports().get(port.port()),
        port.device(),
        port.link().state().fault,
        port.link().changes(),
        port.received(),
        port.sent(),
        port.refused(),
        port.missed());
  }

  private static <T> long sum(List<T> parts, ToLongFunction<T> count) {
    return parts.stream().mapToLong(count).sum();
  }
}

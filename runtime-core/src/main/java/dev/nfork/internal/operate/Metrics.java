package dev.nfork.internal.operate;

import dev.nfork.internal.report.Summary;
import dev.nfork.internal.standby.Pair;
import dev.nfork.internal.standby.Role;
import dev.nfork.internal.standby.Standing;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.worker.Run;
import io.prometheus.metrics.model.registry.MultiCollector;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Serves a run's counts to Prometheus. The NF's own names are label values, never metric names. */
public final class Metrics implements MultiCollector, AutoCloseable {
  private static final int PATIENT_TRIES = 100;
  private static final Duration HEALTH_PATIENCE = Duration.ofSeconds(1);

  private final String where;
  private final InetSocketAddress address;
  private @Nullable MetricsServer server;

  /** Null before the run starts, and once its memory may be freed. */
  private @Nullable Run run;

  private @Nullable Pair pair;

  /** Takes {@code PORT}, which is on loopback, or {@code ADDRESS:PORT}. */
  public Metrics(String where) {
    this.where = where;
    Matcher parts = Pattern.compile("(?:\\[?(.+?)]?:)?(\\d{1,5})").matcher(where);
    try {
      if (!parts.matches() || Integer.parseInt(parts.group(2)) > 0xFFFF) {
        throw new IllegalArgumentException(
            "give a port such as 9100, or an address and a port such as 0.0.0.0:9100");
      }
      InetAddress host =
          parts.group(1) == null || parts.group(1).equals("localhost")
              ? InetAddress.getLoopbackAddress()
              : InetAddress.ofLiteral(parts.group(1));
      address = new InetSocketAddress(host, Integer.parseInt(parts.group(2)));
    } catch (IllegalArgumentException e) {
      throw refusal(e);
    }
  }

  /** Opens the port, unless it is open. */
  public void listen() {
    try {
      if (server == null) {
        PrometheusRegistry registry = new PrometheusRegistry();
        server = new MetricsServer(address, registry, this::isReady);
        registry.register(this);
      }
    } catch (IOException e) {
      throw refusal(e);
    }
  }

  /** The same, for a port that a process which is ending may have for a few seconds more. */
  public void listenSoon() throws InterruptedException {
    for (int tries = 1; server == null; tries++) {
      try {
        listen();
      } catch (UsageException e) {
        if (tries == PATIENT_TRIES) {
          throw e;
        }
        Thread.sleep(100);
      }
    }
  }

  private UsageException refusal(Exception e) {
    return new UsageException("--metrics " + where + ": " + e.getMessage(), e);
  }

  public int port() {
    return Objects.requireNonNull(server).port();
  }

  public synchronized void watch(@Nullable Run watched, @Nullable Pair itsPair) {
    run = watched;
    pair = itsPair;
  }

  private boolean isReady() {
    Run watched;
    synchronized (this) {
      watched = run;
    }
    try {
      return watched != null && watched.crew().isResponsive(HEALTH_PATIENCE);
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  @Override
  public synchronized MetricSnapshots collect() {
    if (run == null) {
      return MetricSnapshots.of();
    }
    Summary now = run.snapshot();
    Labels nf = Labels.of("nf", now.nf());
    List<Summary.Table> tables = pair == null ? run.tables() : pair.fill();
    Map<String, Long> perCore =
        IntStream.range(0, now.cores())
            .boxed()
            .collect(Collectors.toMap(String::valueOf, now.packetsPerCore()::get));
    List<MetricSnapshot> all =
        new ArrayList<>(pair == null ? List.of() : ofPair(pair.standing(), nf));
    Collections.addAll(
        all,
        counter("received", "Packets received.", nf, now.received()),
        counter("forwarded", "Packets forwarded.", nf, now.forwarded()),
        counter("dropped", "Packets dropped.", nf, "reason", now.dropped()),
        counter("missed", "Frames lost in a NIC or the kernel.", nf, now.missed()),
        counter("new_packets", "Packets that handlers made and sent.", nf, now.newPackets()),
        counter("transactions", "Transactions committed.", nf, now.transactions()),
        counter("aborts", "Attempts that met a conflict.", nf, now.aborts()),
        counter("alerts", "Alerts raised.", nf, now.alerts()),
        counter(
            "messages_lost",
            "Log lines, alerts and the like that could not be written in time.",
            nf,
            now.messagesLost()),
        counter(
            "stage_received",
            "Packets that entered a stage.",
            nf,
            "stage",
            byStage(now, Summary::received)),
        counter(
            "stage_forwarded",
            "Packets that it sent on.",
            nf,
            "stage",
            byStage(now, Summary::forwarded)),
        counter("core_packets", "Packets handled.", nf, "core", perCore),
        gauge(
            "port_up",
            "1 while the link is up.",
            nf,
            "port",
            byPort(now, port -> port.isUp() ? 1 : 0)),
        counter(
            "port_link_changes",
            "Changes of the link's state.",
            nf,
            "port",
            byPort(now, Summary.Port::linkChanges)),
        counter(
            "port_received", "Frames received.", nf, "port", byPort(now, Summary.Port::received)),
        counter(
            "port_sent",
            "Frames that the device took.",
            nf,
            "port",
            byPort(now, Summary.Port::sent)),
        counter(
            "port_refused",
            "Frames that it did not take.",
            nf,
            "port",
            byPort(now, Summary.Port::refused)),
        counter(
            "port_missed",
            "Frames lost in the NIC or the kernel.",
            nf,
            "port",
            byPort(now, Summary.Port::missed)),
        gauge(
            "counter",
            "The NF's own counters, which it may also lower.",
            nf,
            "name",
            now.counters()),
        gauge(
            "table_used",
            "Entries in use.",
            nf,
            "table",
            tables.stream().collect(Collectors.toMap(Summary.Table::name, Summary.Table::used))),
        gauge(
            "table_capacity",
            "Entries in all.",
            nf,
            "table",
            tables.stream()
                .collect(Collectors.toMap(Summary.Table::name, Summary.Table::capacity))));
    return new MetricSnapshots(all);
  }

  private static List<MetricSnapshot> ofPair(Standing pair, Labels nf) {
    return List.of(
        gauge(
            "replication_role",
            "1 for this machine's role.",
            nf,
            "role",
            Stream.of(Role.values())
                .collect(Collectors.toMap(Role::label, role -> role == pair.role() ? 1L : 0L))),
        gauge(
            "replication_in_sync",
            "1 while the standby follows the active side.",
            nf,
            pair.isInSync() ? 1 : 0),
        gauge(
            "replication_lag_seconds",
            "The age of the standby's state.",
            nf,
            (double) pair.lagNanos() / 1e9),
        counter(
            "replication_bytes",
            "Bytes of the stream.",
            nf,
            "direction",
            Map.of("sent", pair.sentBytes(), "received", pair.receivedBytes())),
        counter(
            "replication_resynchronisations", "Snapshots begun.", nf, pair.resynchronisations()));
  }

  private static MetricSnapshot gauge(String name, String help, Labels nf, double value) {
    return GaugeSnapshot.builder()
        .name("nfork_" + name)
        .help(help)
        .dataPoint(GaugeSnapshot.GaugeDataPointSnapshot.builder().labels(nf).value(value).build())
        .build();
  }

  private static Map<String, Long> byStage(Summary now, ToLongFunction<Summary> value) {
    return now.stages().stream().collect(Collectors.toMap(Summary::nf, value::applyAsLong));
  }

  private static Map<String, Long> byPort(Summary now, ToLongFunction<Summary.Port> value) {
    return now.ports().stream().collect(Collectors.toMap(Summary.Port::name, value::applyAsLong));
  }

  private static MetricSnapshot counter(String name, String help, Labels nf, long value) {
    return CounterSnapshot.builder()
        .name("nfork_" + name)
        .help(help)
        .dataPoint(point(nf, value))
        .build();
  }

  private static MetricSnapshot counter(
      String name, String help, Labels nf, String label, Map<String, Long> values) {
    CounterSnapshot.Builder counter = CounterSnapshot.builder().name("nfork_" + name).help(help);
    values.forEach((key, value) -> counter.dataPoint(point(nf.add(label, key), value)));
    return counter.build();
  }

  private static CounterSnapshot.CounterDataPointSnapshot point(Labels labels, long value) {
    return CounterSnapshot.CounterDataPointSnapshot.builder()
        .labels(labels)
        .value((double) Math.max(0, value))
        .build();
  }

  private static MetricSnapshot gauge(
      String name, String help, Labels nf, String label, Map<String, Long> values) {
    GaugeSnapshot.Builder gauge = GaugeSnapshot.builder().name("nfork_" + name).help(help);
    values.forEach(
        (key, value) ->
            gauge.dataPoint(
                GaugeSnapshot.GaugeDataPointSnapshot.builder()
                    .labels(nf.add(label, key))
                    .value(value.doubleValue())
                    .build()));
    return gauge.build();
  }

  @Override
  public void close() {
    if (server != null) {
      server.close();
    }
  }
}

package dev.nfork.internal.measure;

import dev.nfork.internal.effects.MessageSink;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.traffic.Pacing;
import dev.nfork.internal.traffic.TrafficPorts;
import dev.nfork.internal.worker.Run;
import dev.nfork.internal.worker.RunPlan;
import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The ways to time an NF. Each runs it once. */
public record Benchmark(RunPlan plan, MessageSink sink, Function<Run, Company> company) {
  /** What goes on beside a run until it is closed, such as a control socket. */
  public interface Company extends AutoCloseable {
    @Override
    void close();
  }

  public record Paced(Summary summary, Latency.Result latency) {}

  /** As fast as the NF takes packets. */
  public Summary flatOut(TrafficPorts ports, int flows, Duration duration)
      throws InterruptedException {
    try (Ports links = linksOf(ports);
        Run run = Run.start(plan, links, sink);
        Company _ = company.apply(run)) {
      SteadyState.warmUp(run, flows);
      return finish(run, ports, SteadyState.sample(run, flows, duration));
    }
  }

  private Ports linksOf(TrafficPorts ports) {
    return ports.shape().routed() ? Gateways.around(ports, plan.ports().size()) : ports;
  }

  /** The run is ended for the sake of any failure that it has to report. */
  private static Summary finish(Run run, Ports ports, Summary window) throws InterruptedException {
    ports.stop();
    var _ = run.finish();
    return window;
  }

  /** At an offered load or, if that is 0, at the highest that loses little. */
  public Paced paced(TrafficPorts ports, int flows, Duration duration, double mpps)
      throws InterruptedException {
    Pacing pacing = ports.pace();
    try (Ports links = linksOf(ports);
        Run run = Run.start(plan, links, sink, /* spins= */ true);
        Company _ = company.apply(run)) {
      SteadyState.warmUp(run, flows);
      double offered =
          mpps > 0
              ? mpps
              : Latency.search(
                  run, pacing, SteadyState.sample(run, flows, Duration.ofSeconds(1)).meanMpps());
      // The JIT compiles the paced way anew.
      Latency.offer(run, pacing, offered);
      SteadyState.warmUp(run, 0);
      Latency.offer(run, pacing, offered);
      Summary window = SteadyState.sample(run, flows, duration);
      Latency.Result latency = new Latency.Result(offered, pacing.take());
      return new Paced(finish(run, ports, window), latency);
    }
  }

  /** One pass over captures, so the figures include reading them and the JIT's warm-up. */
  public Summary replay(Ports ports, @Nullable Duration limit) throws InterruptedException {
    try (Run run = Run.start(plan, ports, sink);
        Company _ = company.apply(run)) {
      long bytesBefore = Run.allocatedBytesOfProcess();
      if (limit != null && !run.awaitEnd(limit)) {
        ports.stop();
      }
      Summary summary = run.finish();
      long bytes = Run.allocatedBytesOfProcess() - bytesBefore;
      double packets = (double) Math.max(1, summary.received());
      return summary.withSpeed(
          new Summary.Speed(0, summary.meanMpps(), SteadyState.round(bytes / packets)));
    }
  }
}

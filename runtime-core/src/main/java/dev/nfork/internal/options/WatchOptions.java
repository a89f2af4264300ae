package dev.nfork.internal.options;

import dev.nfork.internal.console.Progress;
import dev.nfork.internal.console.Reports;
import dev.nfork.internal.operate.LinkLog;
import dev.nfork.internal.operate.Metrics;
import dev.nfork.internal.operate.StatusLine;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.profile.Profiler;
import dev.nfork.internal.report.Profile;
import dev.nfork.internal.report.ProfileHtml;
import dev.nfork.internal.report.ProfileJson;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.worker.Run;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that show what a run is doing, and the watching itself. */
public final class WatchOptions {
  private static final Duration TICK = Duration.ofMillis(500);

  @Option(
      names = "--trace",
      paramLabel = "N",
      description = "Explain the first N packets: set, handler, state, verdict and its line.")
  public long trace;

  @Option(
      names = "--metrics",
      paramLabel = "[ADDRESS:]PORT",
      description = "Serve Prometheus metrics, on loopback unless an address is given.")
  public @Nullable String metrics;

  @Option(
      names = "--profile",
      paramLabel = "FILE",
      description = "Profile conflicts, and save that as JSON, or as HTML by extension.")
  public @Nullable Path profile;

  @Option(
      names = "--status",
      description = "Print the status line even where there is no terminal.")
  boolean status;

  /** Null if none are wanted. A port that may be taken is left for the caller to open later. */
  public @Nullable Metrics openMetrics(boolean mayBeTaken) {
    Metrics served = metrics == null ? null : new Metrics(metrics);
    if (served != null && !mayBeTaken) {
      served.listen();
    }
    return served;
  }

  /**
   * Shows the status and logs links until the run ends or the time is up, and says whether it has
   * ended.
   */
  public boolean await(
      Run run, Ports ports, LinkLog links, @Nullable Duration limit, PrintWriter err)
      throws InterruptedException {
    boolean shows = status || Progress.isTerminal();
    StatusLine line = new StatusLine();
    long start = System.nanoTime();
    try (Progress progress = new Progress(err)) {
      while (true) {
        links.look(ports.status());
        Duration left = limit == null ? TICK : limit.minusNanos(System.nanoTime() - start);
        if (!left.isPositive()) {
          return false;
        }
        if (run.awaitEnd(left.compareTo(TICK) < 0 ? left : TICK)) {
          return true;
        }
        if (shows && ports.progress() >= 0) {
          progress.show(line.next(run.snapshot(), run.tables()), ports.progress());
        } else if (shows) {
          progress.show(line.next(run.snapshot(), run.tables()));
        }
      }
    }
  }

  public void save(Profiler profiler, Summary summary, Reports reports) {
    Profile result = profiler.findings(summary).profile();
    if (String.valueOf(profile).toLowerCase(Locale.ROOT).matches(".*\\.html?")) {
      reports.save(profile, () -> ProfileHtml.of(result));
    } else {
      new Reports(reports.command(), profile).write("", ProfileJson.of(result, summary));
    }
  }
}

package dev.nfork.internal.launcher;

import dev.nfork.internal.console.Reports;
import dev.nfork.internal.control.Operator;
import dev.nfork.internal.host.ServiceManager;
import dev.nfork.internal.measure.Benchmark;
import dev.nfork.internal.operate.Heartbeat;
import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.standby.Replication;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.worker.Run;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Looks after a run that has started, for signals, the control socket and systemd. */
final class Attendant implements Operator.Host, Benchmark.Company {
  private final Run run;
  private final Operator operator;
  private final Reports reports;
  private final Supplier<Settings> reread;
  private final Runnable stop;
  private final @Nullable Replication replication;
  private final ServiceManager manager = new ServiceManager(System.getenv());
  private final Heartbeat heartbeat;
  private final AtomicInteger reloads = new AtomicInteger();

  /** {@code reread} also opens the logs again. */
  Attendant(
      Run run,
      Operator operator,
      @Nullable Replication replication,
      Reports reports,
      Supplier<Settings> reread,
      Runnable stop) {
    this.run = run;
    this.operator = operator;
    this.reports = reports;
    this.reread = reread;
    this.stop = stop;
    this.replication = replication;
    if (replication != null) {
      replication.start(run);
    }
    operator.serve(run, this);
    manager.tell("READY=1");
    heartbeat = new Heartbeat(run.crew(), manager);
  }

  @Override
  public List<String> reload() {
    reloads.incrementAndGet();
    manager.tell("RELOADING=1");
    try {
      // The files are read in the change's turn, so that of two reloads the later one stands.
      return run.crew()
          .reload(replication == null ? reread : () -> replication.pair().overlay(reread.get()));
    } finally {
      manager.tell("READY=1");
      reloads.decrementAndGet();
    }
  }

  /** For SIGHUP, which has nobody to answer. */
  void reloadAndTell() {
    run.keepOffWorkers();
    try {
      List<String> changed = reload();
      note(
          "Reloaded: "
              + (changed.isEmpty()
                  ? "no setting has changed."
                  : String.join(", ", changed) + " changed."));
    } catch (UsageException e) {
      reports.warn("the reload is refused, and the settings stay as they were: " + e.getMessage());
    } catch (UncheckedIOException e) {
      reports.warn(String.valueOf(e.getMessage()));
    }
  }

  @Override
  public @Nullable Replication replication() {
    return replication;
  }

  @Override
  public void stop() {
    stop.run();
  }

  @Override
  public void note(String line) {
    reports.note(line);
  }

  @Override
  public void close() {
    heartbeat.close();
    operator.stopServing(run);
    if (replication != null) {
      replication.stop(run);
    }
    if (reloads.get() > 0) {
      run.leaveMemory();
    }
  }
}

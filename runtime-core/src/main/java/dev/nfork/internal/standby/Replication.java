package dev.nfork.internal.standby;

import dev.nfork.internal.epochs.Recorder;
import dev.nfork.internal.peer.AeronWire;
import dev.nfork.internal.peer.Endpoints;
import dev.nfork.internal.peer.PairKey;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.tx.Journal;
import dev.nfork.internal.worker.Continuity;
import dev.nfork.internal.worker.Crew;
import dev.nfork.internal.worker.Run;
import dev.nfork.internal.worker.Section;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/**
 * {@code --replicate}: a run's {@link Pair}, with the thread that steps it and the Aeron that
 * carries it.
 */
public final class Replication implements Continuity {
  /** How long a side that has stopped handling packets waits for its last epoch to be applied. */
  private static final long LAST_EPOCH_NANOS = 300_000_000;

  private static final long RETRY_NANOS = 200_000_000;

  /** A process that is being taken over may have the port for so many tries. */
  private static final int QUIET_TRIES = 25;

  private static final Duration CLOSING_PATIENCE = Duration.ofSeconds(3);

  private final Endpoints ends;
  private final PairKey key;
  private final Role firstRole;
  private final Recorder recorder = new Recorder();
  private volatile @Nullable Pair pair;
  private final CompletableFuture<Boolean> firstTry = new CompletableFuture<>();
  private @Nullable Thread thread;
  private volatile boolean isStopping;

  public Replication(Endpoints ends, PairKey key, Role firstRole) {
    this.ends = ends;
    this.key = key;
    this.firstRole = firstRole;
  }

  /** Comes before the init handler, whose packets a standby must not send either. */
  public void prepare(Ports ports) {
    ports.setSilent(firstRole == Role.STANDBY);
  }

  @Override
  public Journal newJournal() {
    return recorder.newJournal();
  }

  @Override
  public void restore(Crew crew) {
    pair = new Pair(crew, recorder, firstRole, key, new SecureRandom(), System::nanoTime);
  }

  /** Once the run has started. */
  public Pair pair() {
    return Objects.requireNonNull(pair);
  }

  /** Returns once Aeron has started, or has failed to for now. */
  public void start(Run run) {
    thread =
        Thread.ofPlatform()
            .name("nfork-pair")
            .daemon()
            .start(
                () -> {
                  run.keepOffWorkers();
                  serve(pair());
                });
    firstTry.join();
  }

  private void serve(Pair served) {
    int failures = 0;
    while (!isStopping) {
      try (AeronWire wire = new AeronWire(ends, served.notices()::refused)) {
        failures = 0;
        firstTry.complete(true);
        IdleStrategy idle = AeronWire.newIdleStrategy();
        while (!isStopping) {
          idle.idle(served.step(wire));
        }
      } catch (RuntimeException | OutOfMemoryError e) {
        if (++failures == QUIET_TRIES) {
          served.notices().trouble(String.valueOf(e.getMessage()));
        }
        LockSupport.parkNanos(failures < QUIET_TRIES ? RETRY_NANOS : 10 * RETRY_NANOS);
      } finally {
        firstTry.complete(false);
      }
    }
  }

  /** A planned change of roles loses nothing, if the other side is promoted only after this. */
  public void demote() {
    pair()
        .demote(
            () -> {
              var _ = awaitLastEpoch();
            });
  }

  private boolean awaitLastEpoch() {
    long start = System.nanoTime();
    while (pair().standing().isInSync()
        && !pair().hasShipped(start)
        && System.nanoTime() - start < LAST_EPOCH_NANOS) {
      LockSupport.parkNanos(1_000_000);
    }
    return pair().hasShipped(start);
  }

  /**
   * The sets live on if the other side has them. Those that expire here instead do not expire
   * there.
   */
  @Override
  public boolean keep(Crew crew) {
    if (!crew.hasEnded()) {
      return false;
    }
    for (Section section : crew.sections()) {
      section
          .workers()
          .forEach(worker -> Objects.requireNonNull(worker.transaction().journal).rest());
    }
    boolean livesOn = pair().role() == Role.STANDBY || awaitLastEpoch();
    pair().stop();
    return livesOn;
  }

  /**
   * Ends the thread, and frees a standby's copies. It must come before the run's memory is freed.
   */
  public void stop(Run run) {
    isStopping = true;
    try {
      if (thread == null || thread.join(CLOSING_PATIENCE)) {
        pair().close();
      } else {
        run.leaveMemory();
      }
    } catch (InterruptedException e) {
      run.leaveMemory();
      Thread.currentThread().interrupt();
    }
  }
}

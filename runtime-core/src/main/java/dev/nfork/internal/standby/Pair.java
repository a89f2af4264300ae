package dev.nfork.internal.standby;

import dev.nfork.internal.epochs.Recorder;
import dev.nfork.internal.peer.Channel;
import dev.nfork.internal.peer.PairKey;
import dev.nfork.internal.peer.Wire;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.stored.Blob;
import dev.nfork.internal.worker.Crew;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/**
 * One run as one machine of a pair. It has no thread, and is given its clock and its wire. A
 * standby's workers go on stepping, but its ports are silent and its timers stand still.
 */
public final class Pair implements AutoCloseable {
  private final Crew crew;
  private final LongSupplier clock;
  private final Notices notices;
  private final Replica replica;
  private final Sessions sessions;

  /** Held for each step. It is fair, since a busy thread takes it again at once. */
  private final ReentrantLock steps = new ReentrantLock(true);

  private boolean isStopped;

  /**
   * Call it between the init handler and the reload handler.
   *
   * @param recorder the one that made the run's journals
   * @param clock nanoseconds that never step
   */
  public Pair(
      Crew crew,
      Recorder recorder,
      Role role,
      PairKey key,
      RandomGenerator random,
      LongSupplier clock) {
    this.crew = crew;
    this.clock = clock;
    notices = new Notices(crew);
    replica = new Replica(crew, notices, clock);
    recorder.attach(crew);
    sessions =
        new Sessions(
            role,
            crew,
            recorder,
            replica,
            notices,
            clock,
            listener -> new Channel(key, random, listener));
    if (role == Role.STANDBY) {
      fallSilent();
    }
  }

  /**
   * Does a bounded amount of work, and returns 0 if there was none. A failure ends the session, and
   * is thrown on.
   */
  public int step(Wire wire) {
    steps.lock();
    try {
      return isStopped ? 0 : sessions.step(wire);
    } catch (RuntimeException | OutOfMemoryError e) {
      sessions.channel.end(Objects.requireNonNullElse(e.getMessage(), e.toString()));
      throw e;
    } finally {
      steps.unlock();
    }
  }

  Notices notices() {
    return notices;
  }

  public Role role() {
    return sessions.role;
  }

  /** Any thread may ask, and never waits; as for the next three. */
  public Standing standing() {
    long now = clock.getAsLong();
    Freshness freshness = sessions.freshness;
    return new Standing(
        role(),
        freshness.isInSync(now),
        freshness.lagNanos(now),
        sessions.peer,
        sessions.channel.sentBytes(),
        sessions.channel.receivedBytes(),
        freshness.snapshots());
  }

  /** Whether the standby has all that was committed before a time. */
  boolean hasShipped(long timeNanos) {
    return sessions.freshness.hasReached(timeNanos);
  }

  /** On a standby, these with the active side's live settings. */
  public Settings overlay(Settings own) {
    return replica.overlay(own);
  }

  /** How full each table is; on a standby, would be. */
  public List<Summary.Table> fill() {
    return crew.fill().stream().map(replica::fillOf).toList();
  }

  /**
   * Has a standby's own tables hold its state of this moment, for whatever reads or saves them.
   *
   * @throws UsageException if they cannot
   */
  public synchronized void loadTables() {
    try (Blob copies = new Blob()) {
      List<Replica.Copy> made = new ArrayList<>();
      betweenSteps(() -> Stream.ofNullable(replica.copy(copies)).forEach(made::add));
      made.forEach(copy -> crew.whilePaused(() -> replica.load(copy)));
    }
  }

  /**
   * Makes it active, unless it is, and announces its addresses.
   *
   * @throws UsageException if the NF cannot take the state; it is then still a standby, and still
   *     has that
   */
  public synchronized void promote() {
    if (role() == Role.STANDBY) {
      betweenSteps(
          () -> {
            // Loading rearranges the mirror, which can then follow no further.
            sessions.change(Role.STANDBY);
            crew.whilePaused(this::takeUp);
            replica.close();
            sessions.change(Role.ACTIVE);
          });
      notices.tell("this end is now active");
    } else {
      speak();
    }
  }

  private void takeUp() {
    Replica.Copy copy = replica.copy(null);
    if (copy != null) {
      replica.load(copy);
    }
    crew.ports().setSilent(false);
    try {
      replica.rebuild();
    } catch (RuntimeException e) {
      crew.ports().setSilent(true);
      throw e;
    }
    crew.sections().forEach(section -> section.setTimersRunning(true));
    speak();
  }

  private void speak() {
    crew.ports().setSilent(false);
    crew.ports().announce();
  }

  /**
   * Makes it a standby, unless it is.
   *
   * @param onceSilent runs when nothing changes any more, and this end still ships
   */
  public synchronized void demote(Runnable onceSilent) {
    if (role() == Role.ACTIVE) {
      fallSilent();
      onceSilent.run();
      betweenSteps(() -> sessions.change(Role.STANDBY));
      notices.tell("this end is now a standby");
    }
  }

  /** The ports come first: even with a handler stuck, this end must not speak beside the other. */
  private void fallSilent() {
    crew.ports().setSilent(true);
    crew.whilePaused(() -> crew.sections().forEach(section -> section.setTimersRunning(false)));
  }

  private void betweenSteps(Runnable job) {
    steps.lock();
    try {
      job.run();
    } finally {
      steps.unlock();
    }
  }

  /** Nothing more is shipped or applied. A standby keeps its state. */
  void stop() {
    betweenSteps(
        () -> {
          if (!isStopped) {
            isStopped = true;
            sessions.close();
          }
        });
  }

  @Override
  public synchronized void close() {
    stop();
    replica.close();
  }
}

package dev.nfork.internal.worker;

import dev.nfork.internal.chain.Lane;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.program.Member;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The workers of a run, as other threads may use them: to change settings, and to look at, save and
 * restore state. A worker's part in all that is one look at its mailbox per step.
 */
public final class Crew {
  /** How long a worker, or the {@link Desk}, may be busy with something else. */
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  /** Workers that have stopped wait for the others, so this is short. */
  private static final Duration PAUSE_PATIENCE = Duration.ofSeconds(1);

  /** Brings an errand to a core. */
  interface Post {
    void send(int core, Runnable errand);
  }

  private final Line line;
  private final List<Section> sections;
  private final Post post;
  private final ReentrantLock deskLock = new ReentrantLock();

  /** A chain's. Each NF has its own part of them. */
  private volatile Settings settings;

  /** The one thread that may touch every worker directly, as none of them is running; or null. */
  private volatile @Nullable Thread inCharge = Thread.currentThread();

  private volatile boolean hasEnded;

  /** For workers that the calling thread runs by hand. */
  public Crew(Line line) {
    this(line, (_, errand) -> errand.run());
  }

  Crew(Line line, Post post) {
    this.line = line;
    this.post = post;
    settings = line.plan.settings();
    sections =
        IntStream.range(0, line.stages.size())
            .mapToObj(stage -> new Section(this, line.stages.get(stage), line.workersOf(stage)))
            .toList();
  }

  public RunPlan plan() {
    return line.plan;
  }

  public Ports ports() {
    return line.ports;
  }

  /** One for each NF, from lan to wan. */
  public List<Section> sections() {
    return sections;
  }

  /** The latest. */
  public Settings settings() {
    return settings;
  }

  /** A recent time, of the core that is furthest on. */
  public long nowNanos() {
    return sections.stream().mapToLong(Section::nowNanos).max().orElseThrow();
  }

  /** Takes every NF's secrets out of a text. */
  public String hideSecrets(String text) {
    String hidden = text;
    for (Section section : sections) {
      hidden = section.shared().secrets().hide(hidden);
    }
    return hidden;
  }

  /** How full each table is whose entries come and go. Any thread may ask. */
  public List<Summary.Table> fill() {
    return sections.stream().flatMap(Section::fill).toList();
  }

  /** On core 0: runs the init handlers, restores any state, and runs the reload handlers. */
  public void init() {
    sections.forEach(section -> section.workers().getFirst().station.init());
    line.plan.continuity().restore(this);
    sections.forEach(Section::reloadFirst);
    line.plan.continuity().begin();
  }

  /**
   * Changes the settings to what a function makes of those in force. Once this returns, no core
   * uses the old ones, and every entry that had an old default timeout has the new.
   *
   * @return the names of those that differ
   * @throws UsageException if the change is refused
   */
  public List<String> change(UnaryOperator<Settings> change) {
    return change(change, /* isForAll= */ false);
  }

  /** The same, but it runs the reload handlers of the stages whose settings stay, too. */
  public List<String> reload(Supplier<Settings> next) {
    return change(_ -> next.get(), /* isForAll= */ true);
  }

  private List<String> change(UnaryOperator<Settings> change, boolean isForAll) {
    List<String> changed = new ArrayList<>();
    atDesk(
        () -> {
          Settings next = change.apply(settings).replacing(settings);
          changed.addAll(next.differencesFrom(settings));
          List<Section> chosen =
              sections.stream()
                  .filter(
                      section ->
                          isForAll
                              || changed.isEmpty()
                              || changed.stream()
                                  .anyMatch(name -> name.startsWith(section.place().prefix())))
                  .toList();
          List<Runnable> followUps = chosen.stream().map(Section::followUp).toList();
          commit(chosen, next);
          settings = next;
          try {
            followUps.forEach(Runnable::run);
          } catch (UsageException e) {
            throw new UncheckedIOException(
                "the settings have changed, but " + e.getMessage(), new IOException(e));
          }
        });
    return changed;
  }

  /** Each stage's transaction encloses those of the rest, so none commits if any refuses. */
  private void commit(List<Section> chosen, Settings next) {
    if (!chosen.isEmpty()) {
      Section first = chosen.getFirst();
      first
          .desk()
          .change(
              new Member(first.plan().program(), first.place()).settingsIn(next),
              first.nowNanos(),
              () -> commit(chosen.subList(1, chosen.size()), next));
    }
  }

  /** Runs a job while no other thread changes settings or uses the desk. */
  void atDesk(Runnable job) {
    try {
      if (!deskLock.tryLock(PATIENCE.toNanos(), TimeUnit.NANOSECONDS)) {
        throw new UsageException("the NF is still busy with an earlier command; try again later");
      }
    } catch (InterruptedException e) {
      throw interrupted(e);
    }
    try {
      job.run();
    } finally {
      deskLock.unlock();
    }
  }

  /** Runs a short piece of work between two of a core's bursts, and waits for it. */
  public void on(int core, Runnable errand) {
    if (Thread.currentThread().equals(inCharge)) {
      errand.run();
      return;
    }
    requireRunning();
    // Whoever comes first takes it: the worker to run it, or this thread to give up on it.
    AtomicBoolean taken = new AtomicBoolean();
    CountDownLatch done = new CountDownLatch(1);
    post.send(
        core,
        () -> {
          if (taken.compareAndSet(false, true)) {
            try {
              errand.run();
            } finally {
              done.countDown();
            }
          }
        });
    try {
      long start = System.nanoTime();
      while (!done.await(50, TimeUnit.MILLISECONDS)) {
        if ((hasEnded || System.nanoTime() - start > PATIENCE.toNanos())
            && taken.compareAndSet(false, true)) {
          requireRunning();
          throw new UsageException("core " + core + " does not answer; a handler may be stuck");
        }
      }
    } catch (InterruptedException e) {
      throw new IllegalStateException("nothing interrupts a thread that waits for an errand", e);
    }
  }

  /** Runs a job while nothing can change the NF's state. Packets wait in the ports' queues. */
  public void whilePaused(Runnable job) {
    atDesk(Thread.currentThread().equals(inCharge) ? job : () -> pauseFor(job));
  }

  private void pauseFor(Runnable job) {
    requireRunning();
    try (Pause pause = new Pause(line.plan.cores())) {
      for (int core = 0; core < line.plan.cores(); core++) {
        Lane lane = line.lane(core);
        post.send(core, () -> pause.hold(lane));
      }
      if (!pause.awaitAll(PAUSE_PATIENCE)) {
        requireRunning();
        throw new UsageException("a core does not answer; a handler may be stuck");
      }
      inCharge = Thread.currentThread();
      try {
        job.run();
      } finally {
        inCharge = null;
      }
    } catch (InterruptedException e) {
      throw interrupted(e);
    }
  }

  /**
   * For a {@linkplain #whilePaused paused} run, once another process has the state: no worker takes
   * another step.
   */
  public void retire() {
    line.isRetired = true;
    hasEnded = true;
    line.ports.giveUp();
  }

  /** Says that the workers are about to run by themselves. */
  void letGo() {
    inCharge = null;
  }

  /** Says that they have stopped for good, which leaves the calling thread in charge. */
  void end() {
    hasEnded = true;
    inCharge = Thread.currentThread();
  }

  public boolean hasEnded() {
    return hasEnded;
  }

  /** Whether every worker takes a step within a time, or has been told to wait. */
  public boolean isResponsive(Duration within) throws InterruptedException {
    CountDownLatch answers = new CountDownLatch(line.plan.cores());
    if (inCharge == null) {
      for (int core = 0; core < line.plan.cores(); core++) {
        post.send(core, answers::countDown);
      }
    }
    return !hasEnded
        && (inCharge != null
            || answers.await(within.toNanos(), TimeUnit.NANOSECONDS)
            || inCharge != null);
  }

  void requireRunning() {
    if (hasEnded) {
      throw new UsageException("the NF is stopping");
    }
  }

  private static UsageException interrupted(InterruptedException e) {
    Thread.currentThread().interrupt();
    return new UsageException("the NF is stopping", e);
  }
}

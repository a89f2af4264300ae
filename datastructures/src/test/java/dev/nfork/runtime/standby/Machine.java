package dev.nfork.runtime.standby;

import dev.nfork.internal.chain.Lane;
import dev.nfork.internal.effects.Message;
import dev.nfork.internal.effects.MessageFormat;
import dev.nfork.internal.epochs.Recorder;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.peer.PairKey;
import dev.nfork.internal.program.Catalog;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.standby.Pair;
import dev.nfork.internal.standby.Role;
import dev.nfork.internal.tx.Journal;
import dev.nfork.internal.worker.Continuity;
import dev.nfork.internal.worker.Crew;
import dev.nfork.internal.worker.Line;
import dev.nfork.internal.worker.Run;
import dev.nfork.internal.worker.RunPlan;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One machine of a pair, in this JVM. A test steps its pair, and its workers too unless they have
 * threads.
 */
final class Machine implements Continuity, AutoCloseable {
  static final PairKey KEY = new PairKey(new byte[32]);
  static final long START_NANOS = 1_700_000_000_000_000_000L;

  final List<String> log = new CopyOnWriteArrayList<>();
  final Recorder recorder = new Recorder();
  final ManualPorts ports;
  private final OffHeap memory = new OffHeap();
  private final RunPlan plan;
  private final Role firstRole;
  private final long seed;
  private final LongSupplier clock;
  private @Nullable Line line;
  private @Nullable Run run;
  private @Nullable Crew crew;
  private @Nullable Pair pair;

  /** The seed also decides how far its clock is off, by up to a day. */
  Machine(
      String nf,
      Map<String, String> settings,
      int cores,
      Role role,
      long seed,
      LongSupplier elapsedNanos) {
    Program program = Catalog.find(nf);
    plan =
        new RunPlan(
                program,
                program.declaration().settings(settings),
                List.of("lan", "wan"),
                cores,
                1,
                seed,
                seed)
            .with(this);
    firstRole = role;
    this.seed = seed;
    long offset = START_NANOS + new SplittableRandom(seed).nextLong(Duration.ofDays(1).toNanos());
    clock = () -> offset + elapsedNanos.getAsLong();
    ports = new ManualPorts(cores, clock);
  }

  Machine byHand() {
    line = new Line(plan, ports, this::note, memory);
    line.openAll().init();
    return this;
  }

  Machine onThreads() throws InterruptedException {
    run = Run.start(plan, ports, this::note);
    return this;
  }

  private boolean note(Message message) {
    return log.add(MessageFormat.of(message));
  }

  @Override
  public Journal newJournal() {
    return recorder.newJournal();
  }

  @Override
  public void restore(Crew made) {
    crew = made;
    pair = new Pair(made, recorder, firstRole, KEY, new Random(seed), clock);
  }

  Crew crew() {
    return Objects.requireNonNull(crew);
  }

  Pair pair() {
    return Objects.requireNonNull(pair);
  }

  int cores() {
    return plan.cores();
  }

  Lane lane(int core) {
    return Objects.requireNonNull(line).lane(core);
  }

  void stepAll() {
    IntStream.range(0, cores()).forEach(core -> lane(core).step());
  }

  /** A standby's are those that a promotion would start from. */
  Contents contents() {
    if (line != null && pair().role() == Role.STANDBY) {
      stepAll();
    }
    pair().loadTables();
    List<Contents> read = new ArrayList<>();
    crew().whilePaused(() -> read.add(Contents.of(crew())));
    return read.getFirst();
  }

  @Override
  public void close() {
    try (memory;
        ports) {
      pair().close();
      if (run != null) {
        run.close();
      }
    }
  }
}

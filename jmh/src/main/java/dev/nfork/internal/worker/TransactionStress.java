package dev.nfork.internal.worker;

import dev.nfork.internal.bench.Operations;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.traffic.TrafficPorts;
import dev.nfork.state.SharedVector;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.Z_Result;

/** The version-word protocol on real threads: two cores of one run, and two cells per trial. */
public final class TransactionStress {
  /** Enough that no two trials in progress share a cell. */
  private static final int CELLS = 1 << 20;

  private static final List<Worker<?>> CORES = cores();
  private static final AtomicInteger TRIALS = new AtomicInteger();

  private TransactionStress() {}

  private static List<Worker<?>> cores() {
    Program program =
        ServiceLoader.load(Program.class).stream()
            .map(ServiceLoader.Provider::get)
            .filter(found -> found.declaration().type() == Operations.class)
            .findFirst()
            .orElseThrow();
    RunPlan plan =
        new RunPlan(
            program,
            program.declaration().settings(Map.of("vector.capacity", "" + CELLS)),
            List.of("lan", "wan"),
            2,
            1,
            1,
            1);
    Wiring wiring =
        new Wiring(
            plan,
            new TrafficPorts(BuiltInTraffic.plan(plan, 4, 0, 0), () -> 1, 1, 1),
            _ -> true,
            new OffHeap());
    return List.of(Worker.create(wiring, 0), Worker.create(wiring, 1));
  }

  private static int newCells() {
    return TRIALS.getAndAdd(2) & (CELLS - 1);
  }

  /** Runs a body on a trial's two cells until it commits. */
  private static void transact(
      int core, int first, BiConsumer<Operations.Cell, Operations.Cell> body) {
    SharedVector<Operations.Cell> cells =
        ((Operations) CORES.get(core).handlers.instance()).vector();
    Throwable failure =
        CORES.get(core).attempts.run(() -> body.accept(cells.get(first), cells.get(first + 1)));
    if (failure != null) {
      throw new IllegalStateException(failure);
    }
  }

  /** No attempt, not even one that aborts, sees half of a commit. */
  @JCStressTest
  @Outcome(id = "true", expect = Expect.ACCEPTABLE)
  @State
  public static class Opacity {
    private final int cells = newCells();

    @Actor
    public void writer() {
      transact(0, cells, (a, b) -> b.value = ++a.value);
    }

    @Actor
    public void reader(Z_Result result) {
      result.r1 = true;
      transact(1, cells, (a, b) -> result.r1 &= a.value == b.value);
    }
  }

  /** Two increments of one cell never start from the same value. */
  @JCStressTest
  @Outcome(id = "true", expect = Expect.ACCEPTABLE)
  @State
  public static class NoLostUpdate {
    private final int cells = newCells();
    private long first;
    private long second;

    @Actor
    public void one() {
      transact(0, cells, (a, _) -> first = a.value++);
    }

    @Actor
    public void other() {
      transact(1, cells, (a, _) -> second = a.value++);
    }

    @Arbiter
    public void judge(Z_Result result) {
      result.r1 = Math.abs(first - second) == 1;
    }
  }

  /** Each reads both cells and writes one of its own, and the later sees the earlier's write. */
  @JCStressTest
  @Outcome(id = "true", expect = Expect.ACCEPTABLE)
  @State
  public static class NoWriteSkew {
    private final int cells = newCells();
    private long first;
    private long second;

    @Actor
    public void one() {
      transact(0, cells, (a, b) -> first = a.value++ + b.value);
    }

    @Actor
    public void other() {
      transact(1, cells, (a, b) -> second = a.value + b.value++);
    }

    @Arbiter
    public void judge(Z_Result result) {
      result.r1 = Math.abs(first - second) == 1;
    }
  }
}

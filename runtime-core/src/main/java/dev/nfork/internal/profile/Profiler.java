package dev.nfork.internal.profile;

import dev.nfork.internal.observe.Observed;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.Member;
import dev.nfork.internal.report.Profile;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.tx.Blamer;
import dev.nfork.internal.tx.LatestWrites;
import dev.nfork.internal.worker.Observer;
import dev.nfork.internal.worker.RunPlan;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Watches one run, simulated or real, and then says what it found. */
public final class Profiler {
  private static final int MAX_LINES = 8;

  /** Lines that move with no abort are reported if they cost this part of the throughput. */
  private static final double NOTABLE = 0.01;

  /** One NF of the run. Its lists are by core. */
  private record Stage(Member member, List<Ledger> ledgers, List<LatestWrites> tables) {}

  private final RunPlan plan;
  private final SteadyPart steady;
  private final List<Stage> stages;

  /** For the whole of a real run. */
  public Profiler(RunPlan plan) {
    this(plan, SteadyPart.WHOLE_RUN, System::nanoTime);
  }

  /** Takes the running core's clock, in nanoseconds. */
  public Profiler(RunPlan plan, SteadyPart steady, LongSupplier clock) {
    this.plan = plan;
    this.steady = steady;
    stages =
        Member.allOf(plan.program()).stream()
            .map(
                member ->
                    new Stage(
                        member,
                        IntStream.range(0, plan.cores())
                            .mapToObj(core -> new Ledger(core, steady, clock))
                            .toList(),
                        Stream.generate(LatestWrites::new).limit(plan.cores()).toList()))
            .toList();
  }

  /** The plan to run. */
  public RunPlan watchedPlan() {
    return plan.observedBy(
        core -> {
          blameOn(core);
          return observerOf(core);
        });
  }

  /** A core needs both this and its {@link #observerOf observer}. Call it on its own thread. */
  public void blameOn(Core core) {
    Stage stage = stages.get(core.place().index());
    core.transaction()
        .witness
        .blameWith(new Blamer(core.index(), stage.tables, stage.ledgers.get(core.index())));
  }

  public Observer observerOf(Core core) {
    return stages.get(core.place().index()).ledgers.get(core.index());
  }

  /**
   * Call it once no core is watched any more.
   *
   * @param demand each core's share of the traffic, or empty if that is what it handled
   * @param remarks sentences on how the run was made
   */
  public Findings findings(Summary run, double mpps, List<Double> demand, List<String> remarks) {
    stages.forEach(stage -> stage.ledgers.forEach(Ledger::forgetWarmUp));
    SourceFiles sources =
        new SourceFiles(stages.getFirst().member.program().getClass().getClassLoader());
    stages.forEach(stage -> sources.linesOf(SourceFiles.pathOf(stage.member.nf().type())));
    Load load =
        new Load(
            demand.isEmpty()
                ? run.packetsPerCore().stream().map(Long::doubleValue).toList()
                : demand);
    Conflicts.Totals totals =
        new Conflicts.Totals(
            sum(ledger -> ledger.meetings.stream().mapToLong(met -> met.aborts).sum()),
            sum(ledger -> ledger.busyNanos));
    List<Finding> found = new ArrayList<>();
    Map<String, Long> byLine = new TreeMap<>();
    for (Stage stage : stages) {
      Conflicts conflicts = new Conflicts(stage.member, stage.ledgers, sources);
      conflicts
          .findings(totals)
          .filter(each -> each.conflict().aborts() > 0 || each.conflict().lost() >= NOTABLE)
          .forEach(found::add);
      load.hotSet(stage.member, stage.ledgers.get(load.busiest), sources).ifPresent(found::add);
      for (Meetings met : conflicts.meetings().filter(met -> met.aborts > 0).toList()) {
        String place = met.loser.place();
        byLine.merge(
            place.isEmpty() ? "expiry in " + conflicts.stateOf(met) : place, met.aborts, Long::sum);
      }
    }
    // Only the summary has the aborts that a change of settings caused.
    boolean isWhole = steady.equals(SteadyPart.WHOLE_RUN);
    long aborts = isWhole ? run.aborts() : totals.aborts();
    long transactions = isWhole ? run.transactions() : sum(ledger -> ledger.transactions);
    Profile measured =
        new Profile(
            run.nf(),
            run.cores(),
            Observed.SIMULATED,
            transactions,
            aborts,
            (double) aborts / (double) Math.max(1, aborts + transactions),
            isWhole ? 0 : sum(ledger -> ledger.leftOutAborts),
            mpps,
            run.packetsPerCore(),
            load.shares,
            Stream.concat(remarks.stream(), load.advice(Member.allOf(plan.program())).stream())
                .toList(),
            byLine.entrySet().stream()
                .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                .limit(MAX_LINES)
                .map(entry -> new Profile.Count(entry.getKey(), entry.getValue()))
                .toList(),
            List.of(),
            sources.all());
    return new Findings(plan, run, measured, found);
  }

  /** The same, for traffic that is not built in. */
  public Findings findings(Summary run) {
    return findings(run, run.meanMpps(), List.of(), List.of());
  }

  private long sum(ToLongFunction<Ledger> part) {
    return stages.stream().flatMap(stage -> stage.ledgers.stream()).mapToLong(part).sum();
  }
}

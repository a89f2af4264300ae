package dev.nfork.internal.oracle;

import dev.nfork.internal.port.Ports;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.sim.Bystander;
import dev.nfork.internal.worker.Crew;
import dev.nfork.internal.worker.RunPlan;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * An {@link Oracle} for each NF of a run. Each stage is replayed on the packets that really reached
 * it, so all that is left to ask of a chain is that it has lost none.
 */
final class Panel implements Bystander {
  private static final int MAX_CHANGES = 200;

  private final RunPlan plan;
  private final List<Oracle> oracles;

  /** {@code others} are the values that {@link #work} gives some live settings now and then. */
  Panel(RunPlan plan, Map<String, String> others) {
    this.plan = plan;
    oracles =
        plan.stages().stream()
            .map(stage -> new Oracle(stage, under(stage.place().prefix(), others)))
            .toList();
  }

  private static Map<String, String> under(String prefix, Map<String, String> all) {
    Map<String, String> own = new LinkedHashMap<>();
    all.forEach(
        (name, value) -> {
          if (name.startsWith(prefix)) {
            own.put(name.substring(prefix.length()), value);
          }
        });
    return own;
  }

  RunPlan watchedPlan() {
    return plan.observedBy(core -> oracles.get(core.place().index()).observe(core));
  }

  @Override
  public void work(Crew crew, Rest rest) {
    int[] stages =
        IntStream.range(0, oracles.size())
            .filter(
                stage ->
                    oracles.get(stage).changes().hasOthers()
                        || crew.sections()
                            .get(stage)
                            .plan()
                            .program()
                            .declaration()
                            .hasReloadHandler())
            .toArray();
    for (int i = 0; i < MAX_CHANGES && stages.length > 0 && rest.take(); i++) {
      int stage = stages[i % stages.length];
      oracles.get(stage).changes().makeOne(crew.sections().get(stage));
    }
  }

  int changeCount() {
    return oracles.stream().mapToInt(oracle -> oracle.changes().events.size()).sum();
  }

  Optional<Failure> firstFailure(Summary run, Ports ports) {
    if (run.stages().isEmpty()) {
      return oracles.getFirst().firstFailure(run, ports);
    }
    for (int i = 0; i < oracles.size(); i++) {
      Summary stage = run.stages().get(i);
      Optional<Failure> failure = oracles.get(i).firstFailure(stage, ports);
      if (failure.isPresent()) {
        return failure.map(
            found -> new Failure(found.kind(), "in " + stage.nf() + ", " + found.detail()));
      }
    }
    return run.received() == run.forwarded() + run.droppedTotal()
        ? Optional.empty()
        : Optional.of(Failure.ofDifference(Oracle.missingFrom(run)));
  }
}

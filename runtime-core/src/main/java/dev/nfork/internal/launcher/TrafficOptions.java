package dev.nfork.internal.launcher;

import dev.nfork.internal.program.Declaration;
import dev.nfork.internal.program.TrafficDeclaration;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.traffic.TrafficPlan;
import dev.nfork.internal.worker.BuiltInTraffic;
import dev.nfork.internal.worker.RunPlan;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that shape built-in traffic. */
final class TrafficOptions {
  @Option(
      names = "--flows",
      paramLabel = "N",
      description = "Flows in the built-in traffic : 4096 by default, and 64 for verify.")
  @Nullable Integer flows;

  @Option(
      names = "--zipf",
      paramLabel = "EXPONENT",
      description = "Make some flows more popular, as with 0.99. By default all are equal.")
  double zipf;

  @Option(
      names = "--new-flow-every",
      paramLabel = "N",
      description = "One packet in N starts a new flow in place of an old one; 0 for none.")
  @Nullable Integer newFlowEvery;

  int flows() {
    return NfOptions.inRange(
        "--flows", Objects.requireNonNullElse(flows, 4096), 1, TrafficPlan.MAX_FLOWS);
  }

  Map<String, String> settings(Declaration nf) {
    return BuiltInTraffic.settings(nf, flows());
  }

  TrafficPlan plan(RunPlan run) {
    if (!(zipf >= 0 && zipf <= 10)) {
      throw new UsageException("--zipf must be 0 to 10, not " + zipf);
    }
    int every =
        newFlowEvery == null
            ? run.program().declaration().traffic().newFlowEvery()
            : NfOptions.inRange("--new-flow-every", newFlowEvery, 0, Integer.MAX_VALUE);
    TrafficPlan plan = BuiltInTraffic.plan(run, flows(), zipf, every);
    TrafficDeclaration traffic = run.program().declaration().traffic();
    if (traffic.messages().isEmpty()) {
      return plan;
    }
    NfOptions.inRange("for this NF, --flows", flows(), 1, Conversations.MAX_FLOWS);
    return plan.withScripts(new Conversations(traffic, plan)::of);
  }
}

package dev.nfork.internal.launcher;

import dev.nfork.internal.console.Reports;
import dev.nfork.internal.options.ProfileOptions;
import dev.nfork.internal.options.WorkloadOptions;
import dev.nfork.internal.profile.Findings;
import dev.nfork.internal.profile.Trials;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.report.Profile;
import dev.nfork.internal.report.ProfileHtml;
import dev.nfork.internal.report.ProfileJson;
import dev.nfork.internal.report.ProfileText;
import dev.nfork.internal.worker.RunPlan;
import java.io.PrintWriter;
import java.io.Writer;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
    name = "profile",
    description = "Show which lines keep an NF from scaling, why, and what to change.",
    sortOptions = false)
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ProfileCommand implements Callable<Integer> {
  private static final Duration DEFAULT_DURATION = Duration.ofSeconds(3);

  @Spec CommandSpec spec;
  @Mixin ProfileOptions profiling;

  @Override
  public Integer call() throws InterruptedException {
    WorkloadOptions workload = profiling.workload;
    Reports reports = new Reports(spec.commandLine(), workload.options.json);
    return workload.guarded(reports, () -> profile(workload, reports));
  }

  private int profile(WorkloadOptions workload, Reports reports) throws InterruptedException {
    Program program = workload.options.program();
    workload.checkOutputs(profiling.html);
    RunPlan plan = workload.plan(program, profiling.cores(reports), Map.of());
    Findings findings = profiling.run(plan, DEFAULT_DURATION, reports);
    Profile profile =
        profiling.isRepeatable() ? withRecipesTried(findings, plan) : findings.profile();
    reports.write(ProfileText.of(profile), ProfileJson.of(profile, findings.summary()));
    reports.save(profiling.html, () -> ProfileHtml.of(profile));
    return ExitCode.OK;
  }

  private Profile withRecipesTried(Findings findings, RunPlan plan) throws InterruptedException {
    // What a trial would warn of, the first run has said.
    Reports quiet =
        new Reports(
            new CommandLine(CommandSpec.create()).setErr(new PrintWriter(Writer.nullWriter())),
            null);
    return Trials.of(
        findings,
        (settings, batch) -> {
          RunPlan changed = profiling.workload.plan(plan.program(), plan.cores(), settings);
          return profiling.run(
              changed.seeded(plan.randomSeed(), plan.hashSeed(), batch), DEFAULT_DURATION, quiet);
        });
  }
}

package dev.nfork.internal.launcher;

import dev.nfork.internal.console.Progress;
import dev.nfork.internal.console.Reports;
import dev.nfork.internal.options.Assignment;
import dev.nfork.internal.options.ProfileOptions;
import dev.nfork.internal.options.WorkloadOptions;
import dev.nfork.internal.profile.Findings;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.report.Json;
import dev.nfork.internal.report.Profile;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.report.SummaryJson;
import dev.nfork.internal.report.Tuning;
import dev.nfork.internal.worker.RunPlan;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "tune",
    description = "Run an NF with each value of a setting, and compare aborts and rate.",
    sortOptions = false)
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class TuneCommand implements Callable<Integer> {
  private static final Duration DEFAULT_DURATION = Duration.ofSeconds(1);

  @Spec CommandSpec spec;

  @Option(
      names = "--vary",
      required = true,
      paramLabel = "NAME=A,B,C",
      description = "The setting and its values. Separate values that are lists with ';'.")
  String vary;

  @Mixin ProfileOptions profiling;

  @Override
  public Integer call() throws InterruptedException {
    WorkloadOptions workload = profiling.workload;
    Reports reports = new Reports(spec.commandLine(), workload.options.json);
    return workload.guarded(reports, () -> tune(workload, reports));
  }

  private int tune(WorkloadOptions workload, Reports reports) throws InterruptedException {
    Program program = workload.options.program();
    workload.checkOutputs(profiling.html);
    workload.requireRereadable();
    Assignment varied = Assignment.parse("--vary", vary, "NAME=A,B,C");
    List<Integer> coreCounts = coreCounts(profiling.cores(reports));
    // Every value is checked before the first run.
    List<RunPlan> plans =
        Stream.of(varied.value().split(varied.value().contains(";") ? ";" : ",", -1))
            .map(String::strip)
            .distinct()
            .flatMap(
                value ->
                    coreCounts.stream()
                        .map(cores -> workload.plan(program, cores, Map.of(varied.name(), value))))
            .toList();
    List<Tuning.Point> points = new ArrayList<>();
    List<Summary> widest = new ArrayList<>();
    try (Progress progress = new Progress(spec.commandLine().getErr())) {
      for (RunPlan plan : plans) {
        Findings result = profiling.run(plan, DEFAULT_DURATION, reports);
        Profile profile = result.profile();
        String cause =
            profile.conflicts().stream()
                .findFirst()
                .map(first -> first.state() + ": " + first.cause())
                .orElse("");
        points.add(
            new Tuning.Point(
                plan.settings().text(varied.name()),
                plan.cores(),
                profile.abortRate(),
                profile.mpps(),
                cause));
        if (plan.cores() == coreCounts.getLast()) {
          widest.add(result.summary());
        }
        progress.show(
            "run " + points.size() + " of " + plans.size(), (double) points.size() / plans.size());
      }
    }
    Tuning tuning =
        new Tuning(program.declaration().name(), varied.name(), profiling.simulate, points);
    Map<String, Object> json =
        SummaryJson.of(Summary.total(widest, widest.stream().mapToDouble(Summary::seconds).sum()));
    json.putAll(
        Json.object("setting", tuning.setting(), "simulated", tuning.simulated(), "runs", points));
    reports.write(tuning.text(), json);
    reports.save(profiling.html, tuning::html);
    return ExitCode.OK;
  }

  /** Up to four, from 1 to the most. */
  private static List<Integer> coreCounts(int most) {
    return IntStream.of(1, Math.ceilDiv(most, 4), Math.ceilDiv(most, 2), most)
        .distinct()
        .boxed()
        .toList();
  }
}

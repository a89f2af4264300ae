package dev.nfork.internal.profile;

import dev.nfork.Field;
import dev.nfork.internal.observe.Observed;
import dev.nfork.internal.observe.Sites;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.Member;
import dev.nfork.internal.report.Profile;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.tx.Witness;
import dev.nfork.internal.worker.Observer;
import dev.nfork.internal.worker.RunPlan;
import dev.nfork.spi.Cause;
import dev.nfork.spi.Recipe;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Watches one run, simulated or real, and then makes its profile. */
public final class Profiler {
  private static final int MAX_ROWS = 8;

  /** The busiest core may have this much more than the mean before it is worth a word. */
  private static final double EVEN_ENOUGH = 1.5;

  private final RunPlan plan;
  private final @Nullable String ctl;

  /** By stage, and then by core. */
  private final List<AbortLog> logs;

  /** By stage. */
  private final List<long[][]> tables;

  public Profiler(RunPlan plan) {
    this(plan, null);
  }

  /** {@code ctl} starts a command that reaches the run's control socket, if it has one. */
  public Profiler(RunPlan plan, @Nullable String ctl) {
    this.ctl = ctl;
    this.plan = plan;
    List<Member> members = Member.allOf(plan.program());
    logs =
        members.stream()
            .flatMap(
                member ->
                    IntStream.range(0, plan.cores())
                        .mapToObj(core -> new AbortLog(core, member.place().prefix())))
            .toList();
    tables = members.stream().map(_ -> Witness.newTables(plan.cores())).toList();
  }

  /** The plan to run. */
  public RunPlan watchedPlan() {
    return plan.observedBy(
        core -> {
          watch(core);
          return Observer.NONE;
        });
  }

  /** Call it on the core's own thread. */
  public void watch(Core core) {
    int stage = core.place().index();
    core.transaction()
        .witness
        .blameWith(tables.get(stage), logs.get(stage * plan.cores() + core.index()));
  }

  /**
   * Call it once no core is watched any more.
   *
   * @param demand each core's share of the traffic, or empty if that is what it handled
   */
  public Profile profile(Summary run, double mpps, List<Double> demand) {
    List<AbortLog.Group> groups = logs.stream().flatMap(log -> log.all.stream()).toList();
    long blamed = groups.stream().mapToLong(group -> group.aborts).sum();
    List<Profile.Conflict> conflicts =
        groups.stream()
            .collect(
                Collectors.groupingBy(
                    group -> group.state + " " + group.cause.name(),
                    TreeMap::new,
                    Collectors.toList()))
            .values()
            .stream()
            .map(same -> conflict(same, blamed))
            .sorted(Comparator.comparingLong(Profile.Conflict::aborts).reversed())
            .toList();
    Map<String, Long> byLine = new TreeMap<>();
    groups.forEach(
        group ->
            byLine.merge(
                group.aborted.path().isEmpty() ? "expiry in " + group.state : group.aborted.place(),
                group.aborts,
                Long::sum));
    List<Member> members = Member.allOf(plan.program());
    ClassLoader loader = members.getFirst().program().getClass().getClassLoader();
    Stream<String> own =
        members.stream()
            .map(
                member ->
                    member.nf().type().getName().replaceFirst("\\$.*", "").replace('.', '/')
                        + ".java");
    List<Profile.Source> sources =
        Stream.concat(own, groups.stream().flatMap(Profiler::linesOf).map(Sites.Line::path))
            .distinct()
            .flatMap(path -> SourceFiles.find(path, loader).stream())
            .toList();
    List<Double> load =
        demand.isEmpty() ? run.packetsPerCore().stream().map(Long::doubleValue).toList() : demand;
    return new Profile(
        run.nf(),
        run.cores(),
        Observed.SIMULATED,
        run.transactions(),
        run.aborts(),
        run.abortRate(),
        mpps,
        run.packetsPerCore(),
        advice(load),
        ranked(byLine),
        conflicts,
        sources);
  }

  private static Stream<Sites.Line> linesOf(AbortLog.Group group) {
    return Stream.of(group.aborted, group.winner, group.assignment)
        .filter(line -> !line.path().isEmpty());
  }

  private Profile.Conflict conflict(List<AbortLog.Group> groups, long blamed) {
    Map<String, Long> sites = new TreeMap<>();
    Map<String, Long> keys = new TreeMap<>();
    Map<List<String>, Long> pairs = new LinkedHashMap<>();
    for (AbortLog.Group group : groups) {
      linesOf(group).forEach(line -> sites.merge(line.place(), group.aborts, Long::sum));
      group.keys.addTo(keys);
      pairs.merge(
          List.of(
              group.aborted.operation(),
              group.aborted.place(),
              group.winner.operation(),
              group.winner.place(),
              group.assignment.place()),
          group.aborts,
          Long::sum);
    }
    long aborts = groups.stream().mapToLong(group -> group.aborts).sum();
    Cause cause = groups.getFirst().cause;
    return new Profile.Conflict(
        groups.getFirst().state,
        cause.name(),
        cause.explanation(),
        (double) aborts / (double) blamed,
        aborts,
        ranked(sites).stream().map(Profile.Count::name).toList(),
        pairs.entrySet().stream()
            .sorted(Map.Entry.<List<String>, Long>comparingByValue().reversed())
            .limit(MAX_ROWS)
            .map(Profiler::pair)
            .toList(),
        ranked(keys),
        cause.recipes().stream().map(this::sentence).toList(),
        cause.recipes().stream()
            .map(Recipe::setting)
            .filter(setting -> !setting.isEmpty())
            .toList(),
        "");
  }

  private static Profile.Pair pair(Map.Entry<List<String>, Long> entry) {
    List<String> words = entry.getKey();
    return new Profile.Pair(
        words.get(0), words.get(1), words.get(2), words.get(3), words.get(4), entry.getValue());
  }

  private String sentence(Recipe recipe) {
    boolean isLive =
        plan.settings().parameters().stream()
            .anyMatch(each -> each.live() && recipe.setting().startsWith(each.name() + "="));
    String how = ctl != null && isLive ? ctl + " set " : "--set ";
    return recipe.change()
        + (recipe.setting().isEmpty() ? "" : ": " + how + recipe.setting())
        + " (in return, "
        + recipe.cost()
        + ")";
  }

  private static List<Profile.Count> ranked(Map<String, Long> counts) {
    return counts.entrySet().stream()
        .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
        .limit(MAX_ROWS)
        .map(entry -> new Profile.Count(entry.getKey(), entry.getValue()))
        .toList();
  }

  private List<String> advice(List<Double> load) {
    DoubleSummaryStatistics spread =
        load.stream().mapToDouble(Double::doubleValue).summaryStatistics();
    if (spread.getMax() <= EVEN_ENOUGH * spread.getAverage()) {
      return List.of();
    }
    boolean isCoarse =
        Member.allOf(plan.program()).stream()
            .flatMap(member -> member.nf().packetSets().stream())
            .anyMatch(
                set ->
                    !set.fields()
                        .containsAll(
                            List.of(Field.SRC_IP, Field.DST_IP, Field.SRC_PORT, Field.DST_PORT)));
    return List.of(
        String.format(
            Locale.ROOT,
            "The load is uneven: the busiest core gets %.1f times the mean. %s",
            spread.getMax() / spread.getAverage(),
            isCoarse
                ? "Use finer packet sets: add fields to @PacketSet, and keep what they must share"
                    + " in aggregate state."
                : "A few flows carry most packets, and a flow stays on one core, so finer packet"
                    + " sets cannot help."));
  }
}

package dev.nfork.internal.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The runs of one NF with each value of a setting, on each number of cores. */
public record Tuning(String nf, String setting, boolean simulated, List<Point> runs) {
  private static final int BAR_WIDTH = 20;

  /** One run. The cause is that of its first conflict, or empty. */
  public record Point(String value, int cores, double abortRate, double mpps, String cause) {}

  public String text() {
    double fastest = runs.stream().mapToDouble(Point::mpps).max().orElse(0);
    int width =
        Math.max(
            setting.length(), runs.stream().mapToInt(run -> run.value.length()).max().orElse(0));
    String row = "%-" + width + "s  %5s  %8s %-" + BAR_WIDTH + "s  %7s %-" + BAR_WIDTH + "s  %s";
    Stream<String> rows =
        runs.stream()
            .map(
                run ->
                    row.formatted(
                        run.value,
                        run.cores,
                        Words.percent(run.abortRate),
                        bar(run.abortRate),
                        Words.rate(run.mpps),
                        bar(run.mpps / fastest),
                        run.cause));
    return Stream.concat(
            Stream.of(
                title(), row.formatted(setting, "cores", "aborts", "", "Mpps", "", "main cause")),
            rows)
        .map(line -> Terminal.plain(line).stripTrailing() + "\n")
        .collect(Collectors.joining());
  }

  private static String bar(double share) {
    return "#".repeat((int) Math.round(share * BAR_WIDTH));
  }

  private String title() {
    return nf + " with each " + setting + (simulated ? ", simulated" : "");
  }

  public String html() {
    Html page = new Html(title());
    int most = runs.stream().mapToInt(Point::cores).max().orElse(0);
    addCharts(
        page,
        "Aborted attempts",
        most,
        (run, label) -> new Charts.Value(label, run.abortRate, Words.percent(run.abortRate)));
    addCharts(
        page,
        "Million packets a second",
        most,
        (run, label) -> new Charts.Value(label, run.mpps, Words.rate(run.mpps)));
    return page.element("h2", "Runs")
        .table(
            List.of(setting, "Cores", "Aborts", "Mpps", "Main cause"),
            runs.stream()
                .map(
                    run ->
                        List.of(
                            run.value,
                            "" + run.cores,
                            Words.percent(run.abortRate),
                            Words.rate(run.mpps),
                            run.cause))
                .toList())
        .finish();
  }

  private void addCharts(
      Html page, String what, int cores, BiFunction<Point, String, Charts.Value> valueOf) {
    page.element("h2", what + " on " + Words.cores(cores, simulated))
        .markup(
            Charts.bars(
                runs.stream()
                    .filter(run -> run.cores == cores)
                    .map(run -> valueOf.apply(run, setting + "=" + run.value))
                    .toList()));
    Map<String, List<Charts.Value>> series = new LinkedHashMap<>();
    runs.forEach(
        run ->
            series
                .computeIfAbsent(setting + "=" + run.value, _ -> new ArrayList<>())
                .add(valueOf.apply(run, "" + run.cores)));
    page.element("h2", what + " against cores").markup(Charts.lines(series));
  }
}

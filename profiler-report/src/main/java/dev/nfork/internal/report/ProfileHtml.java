package dev.nfork.internal.report;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Writes a {@link Profile} as one page, with the NF's source and its hot lines marked. */
public final class ProfileHtml {
  private ProfileHtml() {}

  public static String of(Profile profile) {
    Html page = new Html(profile.nf() + " on " + Words.cores(profile.cores(), profile.simulated()));
    page.element("p", Words.headline(profile) + ".");
    profile.advice().forEach(advice -> page.element("p", advice));
    page.element("h2", "Conflicts");
    if (profile.conflicts().isEmpty()) {
      page.element("p", "No conflicts between cores.");
    } else {
      page.markup(
          Charts.bars(
              profile.conflicts().stream()
                  .map(
                      each ->
                          new Charts.Value(
                              each.state() + ": " + each.cause(),
                              each.share(),
                              Words.percent(each.share())))
                  .toList()));
      profile.conflicts().forEach(conflict -> addConflict(conflict, page));
      page.element("h2", "Aborts by line")
          .markup(
              Charts.bars(
                  profile.abortsByLine().stream()
                      .map(
                          line ->
                              new Charts.Value(
                                  line.name(), (double) line.aborts(), Words.count(line.aborts())))
                      .toList()));
    }
    profile.sources().forEach(source -> addSource(source, profile, page));
    List<Long> load = profile.packetsPerCore();
    return page.element("h2", "Packets per core")
        .markup(
            Charts.bars(
                IntStream.range(0, load.size())
                    .mapToObj(
                        core ->
                            new Charts.Value(
                                "core " + core,
                                load.get(core).doubleValue(),
                                Words.count(load.get(core))))
                    .toList()))
        .finish();
  }

  private static void addConflict(Profile.Conflict conflict, Html page) {
    page.markup("<section>")
        .element(
            "h3",
            conflict.state()
                + ": "
                + conflict.cause()
                + ", "
                + Words.percent(conflict.share())
                + " of aborts");
    page.markup("<p>").text(conflict.explanation());
    conflict
        .sites()
        .forEach(
            site -> page.markup(" <a href=\"#").text(site).markup("\">").text(site).markup("</a>"));
    page.markup("</p>")
        .table(
            List.of("Aborted", "Lost to", "Times"),
            conflict.operations().stream()
                .map(
                    pair ->
                        List.of(
                            Words.operation(pair.aborted(), pair.abortedSite()),
                            Words.winner(pair),
                            Words.count(pair.aborts())))
                .toList());
    page.element(
        "p",
        "Hottest: "
            + conflict.hottestKeys().stream()
                .map(key -> key.name() + " (" + Words.count(key.aborts()) + ")")
                .collect(Collectors.joining(", ")));
    page.element("strong", "Recipes").markup("<ol>");
    conflict.recipes().forEach(recipe -> page.element("li", recipe));
    page.markup("</ol>").text(conflict.worth()).markup("</section>");
  }

  private static void addSource(Profile.Source source, Profile profile, Html page) {
    page.element("h2", source.file()).markup("<pre>");
    for (int i = 0; i < source.lines().size(); i++) {
      String site = source.file() + ":" + (i + 1);
      String causes =
          profile.conflicts().stream()
              .filter(conflict -> conflict.sites().contains(site))
              .map(conflict -> conflict.cause() + " " + Words.percent(conflict.share()))
              .collect(Collectors.joining(", "));
      page.markup(
          causes.isEmpty() ? "<span>" : "<span class=\"hot\" id=\"" + Html.escaped(site) + "\">");
      page.text(String.format(Locale.ROOT, "%4d  %s", i + 1, source.lines().get(i)));
      page.markup(
          causes.isEmpty() ? "</span>" : "  <b>&larr; " + Html.escaped(causes) + "</b></span>");
    }
    page.markup("</pre>");
  }
}

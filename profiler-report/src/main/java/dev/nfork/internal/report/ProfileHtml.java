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
    Words.notes(profile).forEach(note -> page.element("p", note));
    page.element("h2", "Conflicts");
    if (profile.conflicts().isEmpty()) {
      page.element("p", "No conflicts between cores.");
    } else {
      page.markup(Charts.bars(profile.conflicts().stream().map(ProfileHtml::bar).toList()));
      profile.conflicts().forEach(conflict -> addConflict(conflict, page));
    }
    if (!profile.abortsByLine().isEmpty()) {
      page.element("h2", "Aborts by line")
          .markup(Charts.bars(profile.abortsByLine().stream().map(ProfileHtml::bar).toList()));
    }
    profile.sources().forEach(source -> addSource(source, profile, page));
    List<Double> load = profile.load();
    return page.element("h2", "Traffic per core")
        .markup(
            Charts.bars(
                IntStream.range(0, load.size())
                    .mapToObj(
                        core ->
                            new Charts.Value(
                                "core " + core, load.get(core), Words.percent(load.get(core))))
                    .toList()))
        .finish();
  }

  private static Charts.Value bar(Profile.Conflict conflict) {
    return new Charts.Value(
        ConflictWords.name(conflict), weight(conflict), Words.percent(weight(conflict)));
  }

  private static Charts.Value bar(Profile.Count line) {
    return new Charts.Value(line.name(), (double) line.aborts(), Words.count(line.aborts()));
  }

  private static double weight(Profile.Conflict conflict) {
    return conflict.lost() > 0 ? conflict.lost() : conflict.share();
  }

  private static void addConflict(Profile.Conflict conflict, Html page) {
    page.markup("<section>")
        .element("h3", ConflictWords.name(conflict) + ", " + ConflictWords.cost(conflict));
    page.markup("<p>").text(conflict.explanation());
    conflict
        .sites()
        .forEach(
            site -> page.markup(" <a href=\"#").text(site).markup("\">").text(site).markup("</a>"));
    page.markup("</p><dl>");
    ConflictWords.facts(conflict)
        .forEach(fact -> page.element("dt", fact.label()).element("dd", fact.text()));
    page.markup("</dl>").element("strong", "Recipes").markup("<ol>");
    for (String recipe : conflict.recipes()) {
      page.markup("<li>").text(recipe.lines().findFirst().orElse(""));
      List<String> code = recipe.lines().skip(1).toList();
      if (!code.isEmpty()) {
        page.markup("<pre>");
        code.forEach(
            line -> page.markup("<span>").text(line.isEmpty() ? " " : line).markup("</span>"));
        page.markup("</pre>");
      }
      page.markup("</li>");
    }
    page.markup("</ol>");
    ConflictWords.trials(conflict).forEach(trial -> page.element("p", trial));
    page.markup("</section>");
  }

  private static void addSource(Profile.Source source, Profile profile, Html page) {
    page.element("h2", source.file()).markup("<pre>");
    for (int i = 0; i < source.lines().size(); i++) {
      String site = source.file() + ":" + (i + 1);
      String causes =
          profile.conflicts().stream()
              .filter(conflict -> conflict.sites().contains(site))
              .map(conflict -> conflict.cause() + " " + Words.percent(weight(conflict)))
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

package dev.nfork.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.fixtures.Cli;
import dev.nfork.internal.fixtures.Exhaustive;
import dev.nfork.internal.fixtures.Tools;
import dev.nfork.internal.report.Profile;
import dev.nfork.internal.report.ProfileJson;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The profiler on the shipped NFs. */
@Timeout(300)
final class CaseStudiesTest {
  @TempDir Path folder;

  static Profile profile(String arguments) {
    Cli run = Cli.run("profile %s --json -", arguments);
    assertThat(run.code()).as(run.err()).isZero();
    assertThat(run.out()).doesNotContain("handler-error");
    return ProfileJson.read(run.out());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          anti-ddos --packets 20000                                  | counts | read-past-staleness | counts.maxStaleness=100us
          bridge --packets 30000 --set macs.refreshInterval=0        | macs   | same-key-refresh    | macs.refreshInterval=1s
          """)
  @Exhaustive
  void aCaseStudysRecipeCutsAbortsTenfold(
      String arguments, String state, String cause, String setting) {
    Profile before = profile(arguments + " --simulate --cores 23");
    Profile after = profile(arguments + " --simulate --cores 23 --set " + setting);

    assertThat(before.conflicts().getFirst())
        .extracting("state", "cause", "settings")
        .containsExactly(state, cause, List.of(setting));
    assertThat(before.conflicts().getFirst().worth()).contains(setting);
    assertThat(after.abortRate()).isLessThan(before.abortRate() / 10);
  }

  @Test
  @Exhaustive
  void oneMoreAddressCutsAFullNatsAbortsTenfold() {
    String nat =
        "nat --simulate --cores 23 --flows 131072 --packets 140000 --set firstPort=57344 --set"
            + " publicAddresses=198.18.0.0/28";
    Profile before = profile(nat);
    assertThat(before.conflicts().getFirst())
        .extracting("state", "cause")
        .containsExactly("ports", "pool-ran-dry");
    assertThat(profile(nat + ",198.18.1.0").abortRate()).isLessThan(before.abortRate() / 10);
  }

  @Test
  void realThreadsGiveTheSameCause() {
    assertThat(profile("anti-ddos --cores 2 --seconds 0.5").conflicts().getFirst().cause())
        .isEqualTo("read-past-staleness");
  }

  @Test
  void tuneRunsEachValueOnSeveralCoreCounts() {
    Path html = folder.resolve("tune.html");
    Cli run =
        Cli.run(
            "tune anti-ddos --simulate --cores 8 --packets 4000 --vary counts.maxStaleness=0,100us"
                + " --html %s",
            html);

    assertThat(run.out().lines())
        .hasSize(2 + 2 * 4)
        .anyMatch(line -> line.matches("0 +8 .*#.*read-past-staleness"))
        .anyMatch(line -> line.matches("100us +8 +0.00%.*"));
    assertThat(html).content().contains("<polyline", "against cores");
    assertThat(Cli.run("tune anti-ddos --vary counts.maxStaleness=0,soon").err())
        .contains("'soon' is not a duration");
  }

  @Test
  void inABrowserThePageMarksHotLinesAndNamesStayText() throws Exception {
    String hostile = "<img src=x onerror=alert(1)>";
    Path json = folder.resolve("p.json");
    Files.writeString(
        json,
        Cli.run("profile anti-ddos --simulate --cores 4 --packets 2000 --json -")
            .out()
            .replace("\"counts\"", '"' + hostile + '"'));
    Path html = folder.resolve("p.html");
    assertThat(Cli.run("report %s --html %s", json, html).code()).isZero();

    String dom =
        Tools.run(
            folder,
            "chromium",
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-background-networking",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--user-data-dir=" + folder.resolve("browser"),
            "--dump-dom",
            html.toUri().toString());

    assertThat(dom)
        .contains("&lt;img src=x", "<svg")
        .containsPattern("class=\"hot\"[^<]*counts\\(\\).read\\(\\)")
        .doesNotContain("<img", "<script", "http://", "https://");
  }
}

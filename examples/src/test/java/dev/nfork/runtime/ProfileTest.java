package dev.nfork.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.nfork.internal.report.Profile;
import dev.nfork.internal.report.ProfileJson;
import dev.nfork.internal.report.ProfileText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(300)
final class ProfileTest {
  @TempDir Path folder;

  static Profile profile(String arguments) {
    Cli run = Cli.run("profile %s --json -", arguments);
    assertThat(run.code()).as(run.err()).isZero();
    assertThat(run.out()).doesNotContain("handler-error");
    return ProfileJson.read(run.out());
  }

  private static List<String> linesMarked(String cause) throws IOException {
    List<String> lines =
        Files.readAllLines(Path.of("src/test/java/dev/nfork/runtime/ConflictingNfs.java"));
    return IntStream.range(0, lines.size())
        .filter(i -> lines.get(i).endsWith("// " + cause))
        .mapToObj(i -> "ConflictingNfs.java:" + (i + 1))
        .toList();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "same-element",
        "same-key",
        "same-key-refresh",
        "same-bucket",
        "read-past-staleness",
        "pool-ran-dry",
        "refreshes-met",
        "value-replaced",
        "scan",
        "freed-on-other-core",
        "timeout-changed",
        "same-index",
        "batching"
      })
  void anNfWithOneConflictGetsThatCauseAndItsLines(String cause) throws IOException {
    Profile profile =
        profile(
            "cause-"
                + cause
                + " --simulate --cores 8 --flows 256 --packets 8000"
                + (cause.equals("batching") ? " --batch 32" : ""));

    Profile.Conflict first = profile.conflicts().getFirst();
    assertThat(first.cause()).as(ProfileText.of(profile)).isEqualTo(cause);
    assertThat(first.state()).isEqualTo("state");
    assertThat(first.sites()).isNotEmpty().containsExactlyInAnyOrderElementsOf(linesMarked(cause));
    assertThat(first.recipes()).isNotEmpty().allMatch(recipe -> recipe.contains("in return"));
    assertThat(profile.conflicts().stream().mapToDouble(Profile.Conflict::share).sum())
        .isCloseTo(1, within(1e-9));
    assertThat(profile.conflicts().stream().mapToLong(Profile.Conflict::aborts).sum())
        .isEqualTo(profile.aborts());
  }

  /** What expires must have been put, so this conflict never comes alone. */
  @Test
  void expiryIsToldFromThePutBeforeIt() throws IOException {
    assertThat(profile("cause-expiry --simulate --cores 8 --packets 20000").conflicts())
        .filteredOn(conflict -> conflict.cause().equals("expiry"))
        .singleElement()
        .extracting(Profile.Conflict::sites)
        .isEqualTo(linesMarked("expiry"));
  }

  @Test
  void theHottestKeyIsNamed() {
    assertThat(
            profile("cause-same-key --simulate --cores 4 --packets 2000")
                .conflicts()
                .getFirst()
                .hottestKeys()
                .getFirst()
                .name())
        .isEqualTo("Key[id=7]");
  }

  @Test
  void anNfWithNoConflictGetsNoRecipe() {
    Profile profile = profile("cause-none --simulate --cores 23 --packets 8000");

    assertThat(profile.abortRate()).isZero();
    assertThat(profile.conflicts()).isEmpty();
    assertThat(ProfileText.of(profile)).contains("No conflicts").doesNotContain("Recipe", "uneven");
  }

  @Test
  void coarseSetsUnderSkewedLoadGetAdvice() {
    assertThat(profile("test-per-host --simulate --cores 16 --packets 4000 --zipf 0.99").advice())
        .singleElement()
        .asString()
        .contains("finer packet sets: add fields");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          anti-ddos --packets 20000                                  | counts | read-past-staleness | counts.maxStaleness=100us
          bridge --packets 30000 --set macs.refreshInterval=0        | macs   | same-key-refresh    | macs.refreshInterval=1s
          """)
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
  void aProfileOfFormatVersion1StillOpens() {
    Cli run = Cli.run("report src/test/resources/profile-v1.json");

    assertThat(run.out())
        .contains(
            "anti-ddos on 4 simulated cores",
            "1. counts: read-past-staleness",
            "--set counts.maxStaleness=100us");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "[]",
        "{",
        "{\"version\": 1}",
        "{\"version\": 1, \"kind\": \"profile\"}",
        "{\"version\": 2, \"kind\": \"profile\"}"
      })
  void anythingElseIsRefusedInOneLine(String text) throws IOException {
    Cli run = Cli.run("report %s", Files.writeString(folder.resolve("p.json"), text));

    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err().lines()).singleElement().asString().contains("cannot open");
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

package dev.nfork.runtime.profile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.nfork.internal.fixtures.Cli;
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
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(300)
final class ProfileTest {
  static Profile profile(String arguments) {
    Cli run = Cli.run("profile %s --json -", arguments);
    assertThat(run.code()).as(run.err()).isZero();
    assertThat(run.out()).doesNotContain("handler-error");
    return ProfileJson.read(run.out());
  }

  private static List<String> linesMarked(String cause) throws IOException {
    List<String> lines =
        Files.readAllLines(Path.of("src/test/java/dev/nfork/runtime/profile/ConflictingNfs.java"));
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
        .isEqualTo("id=7");
  }

  @Test
  void anNfWithNoConflictGetsNoRecipe() {
    Profile profile = profile("cause-none --simulate --cores 23 --packets 8000");

    assertThat(profile.abortRate()).isZero();
    assertThat(profile.conflicts()).isEmpty();
    assertThat(ProfileText.of(profile)).contains("No conflicts").doesNotContain("Recipe", "uneven");
  }
}

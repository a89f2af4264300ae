package dev.nfork.runtime.profile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.nfork.internal.report.Profile;
import dev.nfork.internal.report.ProfileText;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(300)
final class BottlenecksTest {
  private static final Map<String, Profile> PROFILES = new HashMap<>();

  /** A simulation repeats, so each is made once. */
  private static synchronized Profile profile(String nf) {
    return PROFILES.computeIfAbsent(
        nf, _ -> ProfileTest.profile(nf + " --simulate --cores 8 --flows 256 --packets 6000"));
  }

  private static Profile.Conflict onlyConflict(String nf) {
    Profile profile = profile(nf);
    assertThat(profile.conflicts()).as(ProfileText.of(profile)).hasSize(1);
    return profile.conflicts().getFirst();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          slow-statistics          | same-element     | context.count("bytes", packet.length());
          slow-quota               | same-element     | quota().update().bytes += packet.length();
          slow-heavy-hitters       | same-key         | @PacketSet(fields = {Field.SRC_MAC})
          slow-accounts            | same-key         | account.bytes += flow.bytesToAdd;
          slow-last-seen           | same-key         | .lastSeen = context.now() / 1_000_000_000
          slow-sketch              | same-element     | --set cells.capacity=2048
          slow-refresh             | same-key-refresh | --set routes.refreshInterval=1s
          slow-survey              | scan             | --set export.period=200us
          slow-per-host --zipf 1.2 | hot-packet-set   | {Field.SRC_IP, Field.DST_IP, Field.SRC_PORT,
          """)
  void eachBottleneckIsOneConflictWithTheRightFirstRecipe(String nf, String cause, String recipe) {
    Profile.Conflict conflict = onlyConflict(nf);

    assertThat(conflict.cause()).isEqualTo(cause);
    assertThat(conflict.recipes().getFirst()).contains(recipe);
    assertThat(conflict.lost()).isBetween(0.4, 1.0);
    assertThat(conflict.hottestKeys()).isNotEmpty();
    assertThat(conflict.sites()).isNotEmpty();
    assertThat(ProfileText.of(profile(nf)))
        .containsOnlyOnce("Where: ")
        .containsPattern("Hottest: \\S");
  }

  @ParameterizedTest
  @CsvSource({"statistics", "quota", "heavy-hitters", "accounts"})
  void writingWhatTheFirstRecipeShowsWinsBackWhatWasLost(String nf) {
    Profile before = profile("slow-" + nf);
    Profile after =
        ProfileTest.profile("cured-" + nf + " --simulate --cores 8 --flows 256 --packets 24000");

    assertThat(after.conflicts())
        .allMatch(left -> left.lost() < before.conflicts().getFirst().lost() / 4);
    assertThat(1 - before.mpps() / after.mpps())
        .isGreaterThan(before.conflicts().getFirst().lost());
  }

  @Test
  void theAssignmentsThatChangeTheValueAreNamedAndNoOther() {
    assertThat(onlyConflict("slow-statistics").assignments())
        .extracting("field", "statement")
        .containsExactly(
            tuple("Usage.packets", "usage.packets++;"),
            tuple("Usage.bytes", "usage.bytes += packet.length();"));
  }

  @Test
  void aCountThatDecidesIsNotOfferedToTheContext() {
    assertThat(onlyConflict("slow-quota").recipes())
        .noneMatch(each -> each.contains("context.count"));
  }

  @Test
  void aPlainAssignmentIsNeverSkippedAtRandom() {
    assertThat(onlyConflict("slow-owner").recipes())
        .singleElement()
        .asString()
        .contains("state.port = packet.srcPort();")
        .doesNotContain("if (context.random");
  }

  @Test
  void aSharedLineCostsThoughNextToNothingAborts() {
    Profile.Conflict conflict = onlyConflict("slow-refresh");

    assertThat(profile("slow-refresh").abortRate()).isLessThan(0.005);
    assertThat(conflict.lineMoves()).isGreaterThan(50 * conflict.aborts());
    assertThat(conflict.trials().getFirst().gain()).isGreaterThan(2);
  }

  @Test
  void theCostlierConflictIsFirstThoughTheOtherAbortsMore() {
    Profile profile = profile("slow-twice");

    assertThat(profile.conflicts()).extracting("state").containsExactly("routes", "samples");
    assertThat(profile.conflicts().getFirst().share()).isLessThan(0.5);
  }

  @Test
  void settingsAreRankedByGain() {
    assertThat(onlyConflict("slow-sketch").trials())
        .extracting(Profile.Trial::change)
        .containsExactly("--set cells.capacity=2048", "--set cells.capacity=128");
  }

  @Test
  void aSettingThatGainsNothingIsNoRecipe() {
    Profile.Conflict conflict = onlyConflict("slow-by-index");

    assertThat(conflict.trials()).isNotEmpty().noneMatch(trial -> trial.objection().isEmpty());
    assertThat(conflict.settings()).isEmpty();
    assertThat(conflict.recipes()).isNotEmpty().noneMatch(recipe -> recipe.contains("--set"));
  }

  @Test
  void theHotPacketSetIsNamed() {
    Profile.Key hottest = onlyConflict("slow-per-host --zipf 1.2").hottestKeys().getFirst();

    assertThat(hottest.name()).isEqualTo("{SRC_IP=10.0.0.0}");
    assertThat(hottest.share()).isGreaterThan(0.5);
  }

  @Test
  void abortsOfTheWarmUpAreLeftOut() {
    Profile profile = profile("slow-start");

    assertThat(profile.warmUpAborts()).isPositive();
    assertThat(profile.aborts()).isZero();
    assertThat(profile.conflicts()).isEmpty();
    assertThat(ProfileText.of(profile)).contains("give --new-flow-every");
    assertThat(onlyConflict("slow-start --new-flow-every 4").state()).isEqualTo("opened");
  }

  @Test
  void aCountOfFlowsIsNeverSampled() {
    assertThat(onlyConflict("slow-start --new-flow-every 4").recipes())
        .isNotEmpty()
        .noneMatch(recipe -> recipe.contains("context.random"));
  }

  @Test
  void aRunThatIsMostlyWarmUpSaysSo() {
    Profile profile =
        ProfileTest.profile("slow-start --simulate --cores 8 --flows 999 --packets 1000");

    assertThat(profile.aborts()).isPositive();
    assertThat(profile.advice()).anyMatch(line -> line.contains("warm-up is part of this profile"));
  }
}

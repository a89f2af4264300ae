package dev.nfork.internal.profile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.nfork.internal.report.Profile;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class HotKeysTest {
  private static final int EVENTS = 20_000;

  @ParameterizedTest
  @CsvSource({"1, 0, 1", "2, 0, 5", "3, 10, 300", "4, 5, 9000", "5, 0, 1000000"})
  void sharesAreCertainAndCloseAndThereIsAlwaysAKey(long seed, int hotPercent, int keys) {
    SplittableRandom random = new SplittableRandom(seed);
    List<HotKeys> cores = List.of(new HotKeys(), new HotKeys());
    Map<String, Integer> truth = new HashMap<>();
    for (int i = 0; i < EVENTS; i++) {
      long key = random.nextInt(100) < hotPercent ? -7 : random.nextInt(keys);
      truth.merge("key " + key, 1, Integer::sum);
      cores.get(i % 2).add(key, /* isAbort= */ true, () -> "key " + key);
    }

    List<Profile.Key> hottest = HotKeys.hottestOf(cores);

    assertThat(hottest).isNotEmpty();
    for (Profile.Key key : hottest) {
      long count = truth.get(key.name());
      assertThat(key.aborts()).isBetween(count - EVENTS / 32, count);
    }
    assertThat(hottest.getFirst().name().equals("key -7")).isEqualTo(hotPercent > 0);
    assertThat(HotKeys.distinctIn(cores)).isCloseTo(truth.size(), withinPercentage(3));
  }
}

package dev.nfork.internal.structures;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.layout.Column;
import dev.nfork.internal.layout.Layout;
import dev.nfork.internal.program.Core;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

final class MapHandleTest {
  private static final int CAPACITY = 4096;

  private static final class LongMap extends MapHandle<Long, Object> {
    LongMap(Core core) {
      super(core, "map", 1, Layout.NONE);
    }

    @Override
    protected long firstWord(Long key) {
      return key;
    }

    @Override
    protected List<Column> keyColumns() {
      return List.of();
    }

    @Override
    protected Long unpack() {
      return keyWord(0);
    }
  }

  /** Time is for benchmarks. What churn could change is how many records a look-up reads. */
  @Test
  void churnDoesNotLengthenLookUps() {
    try (Cores cores = new Cores(1, MapHandle.declare("map", CAPACITY, "never", "0"))) {
      LongMap map = new LongMap(cores.all.getFirst());
      LongStream.range(0, CAPACITY).forEach(key -> cores.on(0, 1, () -> map.put(key)));
      double fresh = recordsPerMiss(cores, map);

      for (long round = 0; round < 10; round++) {
        LongStream.range(round * CAPACITY, (round + 1) * CAPACITY)
            .forEach(
                key ->
                    assertThat(
                            cores.<Boolean>on(
                                0, 1, () -> map.remove(key) && map.put(key + CAPACITY) != null))
                        .isTrue());
        assertThat(recordsPerMiss(cores, map)).isLessThan(1.1 * fresh);
      }
    }
  }

  /** A miss that holds no record has read one bucket quickly. */
  private static double recordsPerMiss(Cores cores, LongMap map) {
    return LongStream.range(-CAPACITY, 0)
        .map(
            key ->
                cores.on(
                    0,
                    1,
                    () ->
                        map.get(key) == null
                            ? Math.max(1, cores.all.getFirst().transaction().heldCount())
                            : Integer.MAX_VALUE))
        .average()
        .orElseThrow();
  }
}

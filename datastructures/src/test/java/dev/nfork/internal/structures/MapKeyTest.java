package dev.nfork.internal.structures;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.layout.Column;
import dev.nfork.internal.layout.Layout;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

final class MapKeyTest {
  private static final int WORDS = 4;

  /** With one entry, every guess leads to it. */
  @AutoClose private final Cores cores = new Cores(1, MapHandle.declare("map", 1, "10s", "1s"));

  private final MapHandle<long[], Object> map =
      new MapHandle<>(cores.all.getFirst(), "map", WORDS, Layout.NONE) {
        @Override
        protected long firstWord(long[] key) {
          return key[0];
        }

        @Override
        protected long secondWord(long[] key) {
          return key[1];
        }

        @Override
        protected void packRest(long[] key) {
          setKeyWord(2, key[2]);
          setKeyWord(3, key[3]);
        }

        @Override
        protected List<Column> keyColumns() {
          return List.of();
        }

        @Override
        protected long[] unpack() {
          throw new AssertionError("nothing expires");
        }
      };

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3})
  void aKeyThatDiffersInOneWordIsAnother(int word) {
    long[] key = {1, 2, 3, 4};
    long[] other = key.clone();
    other[word] = 9;
    cores.on(0, 1, () -> map.put(key));

    assertThat(cores.on(0, 1, () -> map.get(other) == null)).isTrue();
    assertThat(cores.on(0, 1, () -> map.get(key) == null)).isFalse();
  }
}

package dev.nfork.internal.show;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.nfork.internal.layout.Column;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

final class KeyTextTest {
  private static final List<String> PIECES =
      List.of(
          "null", "0x", "41", "a", "\"", "\\", "\\x41", " ", "\33", "\0", "$1", "\u009b", "\u00e9",
          "\u202e", "\ud800");
  private static final List<Column> COLUMNS =
      List.of(
          Column.of("address", Column.Type.IPV4, 0, 32),
          Column.of("mode", Column.Type.ENUM, 32, 2, "OPEN"),
          Column.of("name", Column.Type.TEXT, 64, 100),
          Column.of("token", Column.Type.OCTETS, 64 + 104 * 8, 4));
  private static final int BYTES = 8 + 104 + 8;

  @AutoClose private final OffHeap memory = new OffHeap();
  private final Random random = new Random(1);

  @Test
  void whatIsShownIsPlainAndMatchesItself() {
    for (int i = 0; i < 3000; i++) {
      String text =
          random
              .ints(random.nextInt(5), 0, PIECES.size())
              .mapToObj(PIECES::get)
              .collect(Collectors.joining());
      byte[] bytes = text.getBytes(ISO_8859_1);

      assertThat(KeyText.of(text) + KeyText.of(bytes)).matches("[ -~]+");
      assertThat(KeyText.parse(Column.Type.TEXT, KeyText.of(text))).isEqualTo(text);
      assertThat(KeyText.parse(Column.Type.OCTETS, KeyText.of(bytes))).isEqualTo(bytes);
    }
    assertThat(KeyText.parse(Column.Type.TEXT, KeyText.of(null))).isNull();
  }

  @Test
  void bytesAreTextUnlessHexadecimalIsShorter() {
    assertThat(KeyText.of("host".getBytes(ISO_8859_1))).isEqualTo("host");
    assertThat(KeyText.of("\4host".getBytes(ISO_8859_1))).isEqualTo("\"\\x04host\"");
    assertThat(KeyText.of(new byte[] {-1, 0, 'a'})).isEqualTo("0xff0061");
  }

  @Test
  void aBadEscapeIsRefused() {
    for (String written : List.of("\"\\\"", "\"\\n\"", "\"\\x4\"", "\"\\u0141\"")) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> KeyText.parse(Column.Type.OCTETS, written))
          .withMessageContaining("a backslash starts a code");
    }
  }

  @Test
  void aNameHasEachColumn() {
    long key = memory.allocate(BYTES);
    Memory.putLong(key, 1L << 32 | 0x0A00_0001);
    Memory.copyFromArray("\13\0\0\0example.com".getBytes(ISO_8859_1), 0, key + 8, 15);
    Memory.putInt(key + 112, -1);

    assertThat(KeyText.nameOf(COLUMNS, key))
        .isEqualTo("address=10.0.0.1 mode=OPEN name=example.com token=null");
  }

  @Test
  void aTornKeyHasAShortAndPlainName() {
    long key = memory.allocate(BYTES);
    byte[] torn = new byte[BYTES];
    for (int i = 0; i < 1000; i++) {
      random.nextBytes(torn);
      Memory.copyFromArray(torn, 0, key, BYTES);

      assertThat(KeyText.nameOf(COLUMNS, key)).matches("address=[ -~]{1,140}");
    }
  }
}

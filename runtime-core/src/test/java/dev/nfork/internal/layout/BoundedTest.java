package dev.nfork.internal.layout;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

final class BoundedTest {
  private static byte[] encoded(int point) {
    int bits = Bounded.encode(point);
    byte[] bytes = new byte[Math.max(1, Integer.BYTES - Integer.numberOfLeadingZeros(bits) / 8)];
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = (byte) (bits >>> (8 * i));
    }
    return bytes;
  }

  @Test
  void everyCodePointComesBackAndAllButSurrogatesAreTheJdksUtf8() {
    assertThat(
            IntStream.rangeClosed(0, Character.MAX_CODE_POINT)
                .filter(
                    point -> {
                      String text = Character.toString(point);
                      return !Bounded.decode(encoded(point)).equals(text)
                          || (Character.getType(point) != Character.SURROGATE
                              && !new String(encoded(point), UTF_8).equals(text));
                    }))
        .isEmpty();
  }

  @Test
  void onlyCapitalsChangeWhateverTheirNeighbours() {
    assertThat(
            IntStream.range(0, 1 << 16)
                .filter(
                    two ->
                        Bounded.lowerCase(two * 0x0001_0001_0001_0001L)
                            != (lower(two >> 8) << 8 | lower(two & 0xFF)) * 0x0001_0001_0001_0001L))
        .isEmpty();
  }

  private static int lower(int b) {
    return b >= 'A' && b <= 'Z' ? b + 'a' - 'A' : b;
  }
}

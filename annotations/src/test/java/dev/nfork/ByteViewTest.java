package dev.nfork;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIndexOutOfBoundsException;

import java.nio.ByteBuffer;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ByteViewTest {
  @Test
  void aSliceOfASliceIsThatPartOfTheArray() {
    byte[] array = new byte[24];
    ByteView part = ByteView.of(array).slice(2, 20).slice(3, 15);
    part.setLong(0, 0x8102_0304_0506_0708L);
    part.setInt(8, -2);
    part.setUint16(12, 0xABCD);
    array[19] = -1;

    assertThat(ByteBuffer.wrap(array).getLong(5)).isEqualTo(0x8102_0304_0506_0708L);
    assertThat(part.getLong(7)).isEqualTo(0x08FF_FFFF_FEAB_CDFFL);
    assertThat(part.getInt(1)).isEqualTo(0x0203_0405);
    assertThat(part.getUint16(13)).isEqualTo(0xCDFF);
    assertThat(part.getUint8(0)).isEqualTo(0x81);
  }

  @Test
  void aSliceKeepsToItsBoundsAndToThoseOfItsWhole() {
    Bytes whole = new Bytes(16);
    whole.setLength(16);
    ByteView part = whole.slice(4, 8);

    assertThatIndexOutOfBoundsException().isThrownBy(() -> whole.slice(9, 8));
    assertThatIndexOutOfBoundsException().isThrownBy(() -> part.slice(-1, 2));
    assertThatIndexOutOfBoundsException().isThrownBy(() -> part.slice(1, Integer.MAX_VALUE));
    assertThatIndexOutOfBoundsException().isThrownBy(() -> part.getUint8(-1));
    assertThatIndexOutOfBoundsException().isThrownBy(() -> part.setInt(5, 0));
    assertThatIndexOutOfBoundsException().isThrownBy(() -> whole.copyFrom(0, part, 1, 8));
    whole.setLength(6);
    assertThatIndexOutOfBoundsException().isThrownBy(() -> part.getUint8(2));
  }

  @Test
  void copiesBetweenSlicesOfOneWholeMayOverlap() {
    Random random = new Random(1);
    for (int round = 0; round < 2000; round++) {
      byte[] expected = new byte[40];
      random.nextBytes(expected);
      Bytes holder = new Bytes(40);
      holder.append(ByteView.of(expected), 0, 40);
      ByteView array = ByteView.of(new byte[40]);
      array.copyFrom(0, holder, 0, 40);
      ByteView whole = round % 2 == 0 ? holder : array;
      int to = random.nextInt(20);
      int from = random.nextInt(20);
      int length = random.nextInt(19);

      whole.slice(to, 20).copyFrom(1, whole.slice(from, 21), 2, length);
      System.arraycopy(expected, from + 2, expected, to + 1, length);

      byte[] actual = new byte[40];
      ByteView.of(actual).copyFrom(0, whole, 0, 40);
      assertThat(actual).isEqualTo(expected);
    }
  }
}

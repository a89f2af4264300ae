package dev.nfork;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIndexOutOfBoundsException;

import dev.nfork.internal.holder.Region;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class HoldersTest {
  private static final long PATTERN = 0x0102_0304_0506_07F8L;

  @Test
  void bytesAreInNetworkOrder() {
    Bytes bytes = pattern(8);

    assertThat(bytes.getUint8(7)).isEqualTo(0xF8);
    assertThat(bytes.getUint16(1)).isEqualTo(0x0203);
    assertThat(bytes.getLong(0)).isEqualTo(PATTERN);
  }

  @Test
  void bytesThatWereCutComeBackAsZeros() {
    Bytes bytes = pattern(8);
    bytes.setLength(2);
    bytes.setLength(8);

    assertThat(bytes.getLong(0)).isEqualTo(0x0102L << 48);
  }

  @Test
  void copiesMayOverlapInEitherDirection() {
    Bytes bytes = pattern(10);
    bytes.copyFrom(1, bytes, 0, 4);
    assertThat(bytes.getLong(0)).isEqualTo(0x0101_0203_0406_07F8L);

    bytes.copyFrom(3, bytes, 4, 4);
    bytes.append(bytes, 1, 2);
    assertThat(bytes.getLong(2)).isEqualTo(0x0204_0607_F8F8_0102L);
  }

  @Test
  void aRefusedWriteChangesNothing() {
    Bytes bytes = pattern(10);

    assertThatIndexOutOfBoundsException().isThrownBy(() -> bytes.append(bytes, 0, 3));
    assertThatIndexOutOfBoundsException().isThrownBy(() -> bytes.setLength(-1));
    assertThatIndexOutOfBoundsException().isThrownBy(() -> bytes.setUint16(7, 0));
    assertThatIndexOutOfBoundsException().isThrownBy(() -> bytes.setInt(5, 0));
    assertThatIndexOutOfBoundsException().isThrownBy(() -> bytes.setLong(1, 0));
    assertThat(bytes.length()).isEqualTo(8);
    assertThat(bytes.getLong(0)).isEqualTo(PATTERN);
  }

  @Test
  void arraysHoldExactlyTheirLength() {
    IntArray ints = new IntArray(17);
    LongArray longs = new LongArray(9);
    ints.set(16, -1);
    longs.set(8, PATTERN);

    assertThat(new int[] {ints.get(15), ints.get(16)}).containsExactly(0, -1);
    assertThat(new long[] {longs.get(7), longs.get(8)}).containsExactly(0, PATTERN);
    assertThatIndexOutOfBoundsException().isThrownBy(() -> ints.get(17));
    assertThatIndexOutOfBoundsException().isThrownBy(() -> longs.set(-1, 0));
    assertThatIllegalArgumentException().isThrownBy(() -> new IntArray(0));
    assertThatIllegalArgumentException().isThrownBy(() -> new LongArray(Integer.MAX_VALUE));
  }

  @Test
  void writesReachTheStoreOnlyWhenPublishedAndOnlyByChunk() {
    LongArray longs = new LongArray(1000);
    Region region = Region.behind(longs);
    ArrayStore store = new ArrayStore(region.sizeBytes());
    region.attach(store);

    longs.set(500, 1);
    region.forget();
    longs.set(0, longs.get(500));
    assertThat(region.differsFrom(store)).isFalse();

    region.forget();
    longs.set(999, longs.get(500) + 7);
    assertThat(region.differsFrom(store)).isTrue();
    region.publishTo(store);
    longs.set(999, 8);
    region.forget();
    assertThat(longs.get(999)).isEqualTo(7);
    assertThat(store.writtenBytes).isEqualTo(64);
  }

  private static Bytes pattern(int capacity) {
    Bytes bytes = new Bytes(capacity);
    bytes.setLength(8);
    bytes.setLong(0, PATTERN);
    return bytes;
  }

  private static final class ArrayStore implements Region.Store {
    private final byte[] stored;
    private int writtenBytes;

    ArrayStore(int size) {
      stored = new byte[size];
    }

    @Override
    public void read(int offset, byte[] target, int length) {
      System.arraycopy(stored, offset, target, offset, length);
    }

    @Override
    public boolean matches(int offset, byte[] source, int length) {
      return Arrays.equals(stored, offset, offset + length, source, offset, offset + length);
    }

    @Override
    public void write(int offset, byte[] source, int length) {
      System.arraycopy(source, offset, stored, offset, length);
      writtenBytes += length;
    }
  }
}

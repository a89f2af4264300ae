package dev.nfork.internal.packet;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;

/**
 * A Jazzer target: whatever the frame, parsing reads nothing outside it, edits write nothing
 * outside its buffer, and undoing restores it.
 */
public final class ParserFuzzer {
  private static final GuardedBuffer BUFFER = new GuardedBuffer();
  private static final PacketBuffer QUOTE = BUFFER.newPacket(3);

  private ParserFuzzer() {}

  public static void fuzzerTestOneInput(byte[] frame) {
    List<Object> amongZeros = PacketPropertiesTest.headers(BUFFER.load(frame, (byte) 0), QUOTE);
    PacketBuffer packet = BUFFER.load(frame, (byte) -1);
    assertThat(PacketPropertiesTest.headers(packet, QUOTE)).isEqualTo(amongZeros);

    RandomEdits edits = new RandomEdits(new Random(Arrays.hashCode(frame)));
    for (int i = 0; i < 4; i++) {
      try {
        edits.any(packet);
      } catch (IllegalStateException | IndexOutOfBoundsException refused) {
        assertThat(refused.getMessage()).isNotBlank();
      }
    }
    List<Object> kept = PacketPropertiesTest.headers(packet, QUOTE);
    packet.parse();
    assertThat(PacketPropertiesTest.headers(packet, QUOTE)).isEqualTo(kept);
    assertThat(BUFFER.guardsAreIntact()).isTrue();
    packet.undo();
    assertThat(packet.copyOfBytes()).isEqualTo(frame);
  }
}

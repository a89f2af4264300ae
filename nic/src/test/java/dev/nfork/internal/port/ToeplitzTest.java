package dev.nfork.internal.port;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class ToeplitzTest {
  private static final byte[] VERIFICATION_KEY =
      HexFormat.of()
          .parseHex(
              "6d5a56da255b0ec24167253d43a38fb0d0ca2bcbae7b30b477cb2da38030f20c6a42b73bbeac01fa");
  private static final byte[] KEY = Toeplitz.symmetricKey(40);

  /** The vectors of Microsoft's "Verifying the RSS Hash Calculation". */
  @ParameterizedTest
  @CsvSource({
    "66.9.149.187, 2794, 161.142.100.80, 1766, 323e8fc2, 51ccc178",
    "199.92.111.2, 14230, 65.69.140.83, 4739, d718262a, c626b0ea",
    "24.19.198.95, 12898, 12.22.207.184, 38024, d2d0a5de, 5c2b394a",
    "38.27.205.30, 48228, 209.142.163.6, 2217, 82989176, afc7327f",
    "153.39.163.191, 44251, 202.188.127.2, 1303, 5d1809c5, 10e828a2",
    "3ffe:2501:200:1fff::7, 2794, 3ffe:2501:200:3::1, 1766, 2cc18cd5, 40207d3d",
    "3ffe:501:8::260:97ff:fe40:efab, 14230, ff02::1, 4739, 0f0c461c, dde51bbf",
    "3ffe:1900:4545:3:200:f8ff:fe21:67cf, 44251, fe80::200:f8ff:fe21:67cf, 38024, 4b61e985,"
        + " 02d1feef"
  })
  void matchesThePublishedVectors(
      String source, int sourcePort, String target, int targetPort, String plain, String ported) {
    byte[] from = InetAddress.ofLiteral(source).getAddress();
    ByteBuffer input = ByteBuffer.allocate(2 * from.length + 4);
    input.put(from).put(InetAddress.ofLiteral(target).getAddress());
    input.putShort((short) sourcePort).putShort((short) targetPort);

    assertThat(Toeplitz.hash(VERIFICATION_KEY, Arrays.copyOf(input.array(), 2 * from.length)))
        .isEqualTo(HexFormat.fromHexDigits(plain));
    assertThat(Toeplitz.hash(VERIFICATION_KEY, input.array()))
        .isEqualTo(HexFormat.fromHexDigits(ported));
  }

  @Test
  void theHashDependsOnlyOnTheFold() {
    Random random = new Random(1);
    for (int round = 0; round < 1000; round++) {
      byte[] input = new byte[2 * random.nextInt(1, 19)];
      random.nextBytes(input);
      int fold = 0;
      for (ByteBuffer words = ByteBuffer.wrap(input); words.hasRemaining(); ) {
        fold ^= words.getChar();
      }
      assertThat(Toeplitz.hash(KEY, input)).isEqualTo(hashOfFold(fold));
      assertThat(Toeplitz.hash(Toeplitz.symmetricKey(52), input)).isEqualTo(hashOfFold(fold));
    }
  }

  @Test
  void foldsSpreadEvenlyOverTheTable() {
    int[] hits = new int[Toeplitz.TABLE_ENTRIES];
    for (int fold = 0; fold < 65_536; fold++) {
      hits[hashOfFold(fold) & (Toeplitz.TABLE_ENTRIES - 1)]++;
    }
    assertThat(hits).containsOnly(65_536 / Toeplitz.TABLE_ENTRIES);
  }

  @Test
  void everyInputBitChangesTheTableEntry() {
    // The hash is linear, so a bit's own hash is the change that flipping it makes to any input.
    for (int bit = 0; bit < 16; bit++) {
      assertThat(hashOfFold(1 << bit) & (Toeplitz.TABLE_ENTRIES - 1)).as("bit " + bit).isNotZero();
    }
  }

  @Test
  void aLargerTableRepeatsTheSmallestOne() {
    for (int entry = 0; entry < 512; entry++) {
      assertThat(Toeplitz.queueOf(entry, 3)).isEqualTo(entry % 128 % 3);
    }
    assertThat(Toeplitz.queueOf(-1, 3)).isEqualTo(127 % 3);
  }

  private static int hashOfFold(int fold) {
    return Toeplitz.hash(KEY, new byte[] {(byte) (fold >> 8), (byte) fold});
  }
}

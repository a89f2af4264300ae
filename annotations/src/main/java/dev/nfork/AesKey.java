package dev.nfork;

import dev.nfork.internal.holder.KeyBytes;
import java.util.HexFormat;

/** A key for {@link Context#encrypt}. It never shows its bytes as text. */
public final class AesKey extends KeyBytes {
  private AesKey(byte[] bytes) {
    super(bytes);
  }

  /**
   * Reads 32, 48 or 64 hexadecimal digits.
   *
   * @throws IllegalArgumentException if the text is anything else
   */
  public static AesKey parse(String hex) {
    if (!hex.matches("\\p{XDigit}{32}(\\p{XDigit}{16}){0,2}")) {
      throw new IllegalArgumentException("an AES key is 32, 48 or 64 hexadecimal digits");
    }
    return new AesKey(HexFormat.of().parseHex(hex));
  }
}

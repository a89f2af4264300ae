package dev.nfork.examples.ipsec;

import dev.nfork.AesKey;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** An AES key and the salt of its nonces (RFC 4106, section 8.1). */
record Keying(AesKey key, int salt) {
  /**
   * As {@code ip xfrm} takes it, or null if the text is empty. A message never repeats the text.
   */
  static @Nullable Keying parse(String setting, String text) {
    String hex = text.toLowerCase(Locale.ROOT).replaceFirst("^0x", "");
    if (text.isEmpty()) {
      return null;
    }
    if (!hex.matches("\\p{XDigit}{40}(\\p{XDigit}{16}){0,2}")) {
      throw new IllegalArgumentException(
          setting + " must be 40, 56 or 72 hexadecimal digits: an AES key, then 4 bytes of salt");
    }
    return new Keying(
        AesKey.parse(hex.substring(0, hex.length() - 8)),
        Integer.parseUnsignedInt(hex.substring(hex.length() - 8), 16));
  }

  static boolean areSame(String one, String other) {
    return one.replaceFirst("^0[xX]", "").equalsIgnoreCase(other.replaceFirst("^0[xX]", ""));
  }
}

package dev.nfork.internal.peer;

import dev.nfork.AesKey;
import dev.nfork.internal.settings.TextFile;
import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.GeneralSecurityException;
import java.util.Collections;
import java.util.HexFormat;
import java.util.function.Consumer;
import javax.crypto.KDF;
import javax.crypto.Mac;
import javax.crypto.spec.HKDFParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * The secret that the two machines share. It is used only to derive keys, by HKDF with SHA-256 (RFC
 * 5869).
 */
public final class PairKey {
  private static final int BYTES = 32;

  private final byte[] secret;
  private final SecretKeySpec helloKey;

  public PairKey(byte[] secret) {
    this.secret = secret.clone();
    helloKey = new SecretKeySpec(derive(new byte[BYTES], "nfork pair hello"), "HmacSHA256");
  }

  /** Throws {@link UsageException}, which never quotes the file. */
  public static PairKey read(Path file, Consumer<String> warnings) {
    String hex = TextFile.read(file).replaceAll("#.*", "").replaceAll("\\s", "");
    if (!hex.matches("\\p{XDigit}{" + 2 * BYTES + "}")) {
      throw new UsageException(
          "%s must hold %d bytes as %d hexadecimal digits; make a key with: openssl rand -hex %2$d"
              .formatted(file, BYTES, 2 * BYTES));
    }
    try {
      if (Files.isRegularFile(file)
          && !Collections.disjoint(
              Files.getPosixFilePermissions(file), PosixFilePermissions.fromString("----w-rw-"))) {
        warnings.accept(
            "other users can read or change the key in " + file + "; run chmod 600 on it");
      }
    } catch (IOException e) {
      throw new UsageException("cannot read " + file + ": " + TextFile.reason(e), e);
    }
    return new PairKey(HexFormat.of().parseHex(hex));
  }

  byte[] sign(byte[] hello) {
    try {
      Mac mac = Mac.getInstance(helloKey.getAlgorithm());
      mac.init(helloKey);
      return mac.doFinal(hello);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JDK has HMAC", e);
    }
  }

  /** The key of one direction of one session. */
  AesKey streamKey(byte[] senderNonce, byte[] receiverNonce) {
    byte[] salt =
        ByteBuffer.allocate(senderNonce.length + receiverNonce.length)
            .put(senderNonce)
            .put(receiverNonce)
            .array();
    return AesKey.parse(HexFormat.of().formatHex(derive(salt, "nfork pair stream")));
  }

  private byte[] derive(byte[] salt, String use) {
    try {
      return KDF.getInstance("HKDF-SHA256")
          .deriveData(
              HKDFParameterSpec.ofExtract()
                  .addIKM(secret)
                  .addSalt(salt)
                  .thenExpand(use.getBytes(StandardCharsets.US_ASCII), BYTES));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JDK has HKDF", e);
    }
  }
}

package dev.nfork.internal.effects;

import dev.nfork.AesKey;
import dev.nfork.ByteView;
import dev.nfork.internal.holder.KeyBytes;
import dev.nfork.internal.packet.Views;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.InvalidAlgorithmParameterException;
import java.util.Map;
import java.util.Objects;
import java.util.WeakHashMap;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** One core's AES-GCM, from the JDK. */
public final class Gcm {
  private static final int TAG_BYTES = 16;

  private final Map<AesKey, Keyed> ciphers = new WeakHashMap<>();
  private final ByteBuffer nonce = ByteBuffer.allocate(12);
  private byte[] input = {};
  private byte[] output = {};

  /** Each key has its own cipher, which then expands it only once. */
  private record Keyed(Cipher cipher, SecretKeySpec key) {}

  /** Returns false if decryption finds a wrong tag. */
  public boolean apply(
      boolean encrypts,
      AesKey key,
      int salt,
      long iv,
      ByteView bytes,
      int plainBytes,
      int textStart) {
    int length = bytes.length();
    Objects.checkFromToIndex(plainBytes, textStart, length - TAG_BYTES);
    if (input.length < length) {
      input = new byte[Integer.highestOneBit(length) * 2];
      output = new byte[input.length];
    }
    Views.read(bytes, input, length);
    try {
      Cipher cipher = start(encrypts, key, salt, iv);
      cipher.updateAAD(input, 0, plainBytes);
      int made =
          cipher.doFinal(
              input, textStart, length - textStart - (encrypts ? TAG_BYTES : 0), output, 0);
      Views.write(output, made, bytes, textStart);
      return true;
    } catch (AEADBadTagException _) {
      return false;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES-GCM failed", e);
    }
  }

  private Cipher start(boolean encrypts, AesKey key, int salt, long iv)
      throws GeneralSecurityException {
    Keyed keyed = ciphers.get(key);
    if (keyed == null) {
      keyed =
          new Keyed(
              Cipher.getInstance("AES/GCM/NoPadding"), new SecretKeySpec(KeyBytes.of(key), "AES"));
      ciphers.put(key, keyed);
    }
    int mode = encrypts ? Cipher.ENCRYPT_MODE : Cipher.DECRYPT_MODE;
    try {
      keyed.cipher.init(mode, keyed.key, spec(salt, iv));
    } catch (InvalidAlgorithmParameterException _) {
      // The JDK refuses the nonce that it used last. That attempt was undone, so nothing was sent.
      keyed.cipher.init(mode, keyed.key, spec(~salt, iv));
      keyed.cipher.init(mode, keyed.key, spec(salt, iv));
    }
    return keyed.cipher;
  }

  private GCMParameterSpec spec(int salt, long iv) {
    return new GCMParameterSpec(
        Byte.SIZE * TAG_BYTES, nonce.putInt(0, salt).putLong(Integer.BYTES, iv).array());
  }
}

package dev.nfork.internal.gcm;

import dev.nfork.AesKey;
import dev.nfork.ByteView;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.packet.Views;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One core's AES-GCM. It loads no library until it is first used. */
public final class Gcm {
  static final int NONCE_BYTES = 12;
  public static final int TAG_BYTES = 16;

  private final OffHeap memory;
  private @Nullable Cipher cipher;

  /** The nonce, then room for the output, then as much for a copy of the input. */
  private long scratch;

  private int room;

  /**
   * Takes the addresses of the nonce, of the bytes that are only authenticated, and of the text.
   */
  interface Cipher {
    /** The output is the text and then the tag. */
    void encrypt(
        AesKey key, long nonce, long plain, int plainBytes, long text, int textBytes, long output);

    /** The tag follows the text. Returns false if it is wrong. */
    boolean decrypt(
        AesKey key, long nonce, long plain, int plainBytes, long text, int textBytes, long output);
  }

  public Gcm(OffHeap memory) {
    this.memory = memory;
  }

  /** Returns false, with nothing changed, if decryption finds a wrong tag. */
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
    Cipher chosen = cipher != null && length <= room ? cipher : prepareSlowly(length);
    long output = scratch + Memory.LINE_BYTES;
    long input = Views.read(bytes, output + room);
    setNonce(salt, iv);
    int textBytes = length - textStart - TAG_BYTES;
    if (encrypts) {
      chosen.encrypt(key, scratch, input, plainBytes, input + textStart, textBytes, output);
    } else if (!chosen.decrypt(
        key, scratch, input, plainBytes, input + textStart, textBytes, output)) {
      return false;
    }
    Views.write(output, textBytes + (encrypts ? TAG_BYTES : 0), bytes, textStart);
    return true;
  }

  /** Encrypts a text to just after a head, which is authenticated too, and adds the tag. */
  public void seal(AesKey key, long iv, long head, int headBytes, long text, int textBytes) {
    Cipher chosen = cipher != null ? cipher : prepareSlowly(1);
    setNonce(0, iv);
    chosen.encrypt(key, scratch, head, headBytes, text, textBytes, head + headBytes);
  }

  /** The reverse. After false, what has been written to the text is worthless. */
  public boolean open(AesKey key, long iv, long head, int headBytes, long text, int textBytes) {
    Cipher chosen = cipher != null ? cipher : prepareSlowly(1);
    setNonce(0, iv);
    return chosen.decrypt(key, scratch, head, headBytes, head + headBytes, textBytes, text);
  }

  private void setNonce(int salt, long iv) {
    Memory.putIntBigEndian(scratch, salt);
    Memory.putLongBigEndian(scratch + Integer.BYTES, iv);
  }

  private Cipher prepareSlowly(int length) {
    if (length > room) {
      int doubled = Math.max(4096, Integer.highestOneBit(length) * 2);
      scratch = memory.reserve(Memory.LINE_BYTES + 2L * doubled);
      room = doubled;
    }
    if (cipher == null) {
      cipher = Libcrypto.BY_KEY_LENGTH.isEmpty() ? new JdkCipher() : new NativeCipher(memory);
    }
    return cipher;
  }
}

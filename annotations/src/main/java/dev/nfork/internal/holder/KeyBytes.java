package dev.nfork.internal.holder;

/** A secret that the runtime can read and handler code cannot. */
public abstract class KeyBytes {
  private final byte[] bytes;

  /** Keeps the array. */
  protected KeyBytes(byte[] bytes) {
    this.bytes = bytes;
  }

  public static byte[] of(KeyBytes key) {
    return key.bytes.clone();
  }
}

package dev.nfork.internal.packet;

import dev.nfork.ByteView;

/** Copies between a view and an array, in one piece where the view is a packet's. */
public final class Views {
  private Views() {}

  public static void read(ByteView view, byte[] target, int length) {
    if (view instanceof PacketBytes bytes) {
      bytes.copyTo(target, length);
      return;
    }
    for (int i = 0; i < length; i++) {
      target[i] = (byte) view.getUint8(i);
    }
  }

  public static void write(byte[] source, int length, ByteView view, int index) {
    if (view instanceof PacketBytes bytes) {
      bytes.copyFromArray(index, source, length);
      return;
    }
    for (int i = 0; i < length; i++) {
      view.setUint8(index + i, source[i]);
    }
  }
}

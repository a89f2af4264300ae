package dev.nfork.internal.packet;

import dev.nfork.ByteView;
import dev.nfork.internal.holder.Window;
import dev.nfork.internal.memory.Memory;

/** Copies between a view and an array, in one piece where the view is a packet's. */
public final class Views {
  private Views() {}

  /** Where a view's bytes can be read: where they are, or else copied to the spare memory. */
  public static long read(ByteView view, long spare) {
    if (view instanceof PacketBytes bytes) {
      return bytes.address();
    }
    if (Window.wholeOf(view) instanceof PacketBytes bytes) {
      return bytes.addressOf(Window.offsetOf(view), view.length());
    }
    for (int i = 0; i < view.length(); i++) {
      Memory.putByte(spare + i, (byte) view.getUint8(i));
    }
    return spare;
  }

  public static byte[] toArray(ByteView view) {
    byte[] array = new byte[view.length()];
    if (Window.wholeOf(view) instanceof PacketBytes bytes) {
      Memory.copyToArray(
          bytes.addressOf(Window.offsetOf(view), array.length), array, 0, array.length);
    } else {
      ByteView.of(array).copyFrom(0, view, 0, array.length);
    }
    return array;
  }

  public static void write(long source, int length, ByteView view, int index) {
    if (Window.wholeOf(view) instanceof PacketBytes bytes) {
      bytes.copyFromMemory(Window.offsetOf(view) + index, source, length);
      return;
    }
    for (int i = 0; i < length; i++) {
      view.setUint8(index + i, Memory.getUint8(source + i));
    }
  }
}

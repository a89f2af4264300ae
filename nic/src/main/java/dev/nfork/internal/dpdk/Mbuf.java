package dev.nfork.internal.dpdk;

import dev.nfork.internal.memory.Memory;

/** The fields of DPDK's packet buffer, given its address. */
final class Mbuf {
  private Mbuf() {}

  static long bufferStart(long mbuf) {
    return Memory.getLong(mbuf + Layout.MBUF_BUFFER);
  }

  static long bufferEnd(long mbuf) {
    return bufferStart(mbuf) + (Memory.getShort(mbuf + Layout.MBUF_BUFFER_LENGTH) & 0xFFFF);
  }

  static int headroom(long mbuf) {
    return Memory.getShort(mbuf + Layout.MBUF_DATA_OFFSET) & 0xFFFF;
  }

  static long data(long mbuf) {
    return bufferStart(mbuf) + headroom(mbuf);
  }

  /** The length of the whole frame, in however many segments. */
  static int length(long mbuf) {
    return Memory.getInt(mbuf + Layout.MBUF_PACKET_LENGTH);
  }

  static boolean isChained(long mbuf) {
    return Memory.getShort(mbuf + Layout.MBUF_SEGMENTS) != 1;
  }

  /** Says where in its one segment the frame now is. */
  static void setFrame(long mbuf, long address, int length) {
    Memory.putShort(mbuf + Layout.MBUF_DATA_OFFSET, (short) (address - bufferStart(mbuf)));
    Memory.putInt(mbuf + Layout.MBUF_PACKET_LENGTH, length);
    Memory.putShort(mbuf + Layout.MBUF_DATA_LENGTH, (short) length);
  }
}

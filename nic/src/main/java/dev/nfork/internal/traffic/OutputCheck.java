package dev.nfork.internal.traffic;

import dev.nfork.Ethernet;
import dev.nfork.Ip;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.port.Frame;

/** Checks a sample of what an NF sends, so that a fast wrong answer is no result. */
final class OutputCheck {
  private static final int IP_START = 14;
  private static final int MIN_HEADER = 20;

  private OutputCheck() {}

  /** False for an IPv4 frame with a wrong length, or a wrong IP, TCP or UDP checksum. */
  static boolean isSound(Frame frame) {
    if (frame.length < IP_START + MIN_HEADER
        || Memory.getUint16BigEndian(frame.address + 12) != Ethernet.TYPE_IPV4) {
      return frame.length >= IP_START;
    }
    long ip = frame.address + IP_START;
    int header = (Memory.getUint8(ip) & 15) * 4;
    int total = Memory.getUint16BigEndian(ip + 2);
    if (header > total || total > frame.length - IP_START || !sumsToOnes(0, ip, header)) {
      return false;
    }
    int protocol = Memory.getUint8(ip + 9);
    boolean isFragment = (Memory.getUint16BigEndian(ip + 6) & 0x3FFF) != 0;
    boolean hasChecksum =
        protocol == Ip.TCP || (protocol == Ip.UDP && Memory.getShort(ip + header + 6) != 0);
    long pseudoHeader = sum(ip + 12, 8) + protocol + total - header;
    return isFragment || !hasChecksum || sumsToOnes(pseudoHeader, ip + header, total - header);
  }

  private static boolean sumsToOnes(long start, long address, int bytes) {
    return FrameWriter.fold(start + sum(address, bytes)) == 0xFFFF;
  }

  private static long sum(long address, int bytes) {
    long sum = 0;
    for (int i = 0; i < bytes; i++) {
      sum += (long) Memory.getUint8(address + i) << (i % 2 == 0 ? 8 : 0);
    }
    return sum;
  }
}

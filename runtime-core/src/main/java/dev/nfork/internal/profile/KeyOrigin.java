package dev.nfork.internal.profile;

import dev.nfork.Field;
import dev.nfork.Packet;
import dev.nfork.internal.tx.RecordSet;
import java.util.List;

/** Learns which of a packet's fields a map's keys are made of, by finding them in the records. */
final class KeyOrigin {
  private static final int SAMPLES = 32;
  private static final double NEARLY_ALWAYS = 0.9;
  private static final int MAC_BITS = 48;

  /** The widest first. */
  private static final List<Field> FIELDS =
      List.of(
          Field.SRC_MAC, Field.DST_MAC, Field.SRC_IP, Field.DST_IP, Field.SRC_PORT, Field.DST_PORT);

  private final int[] found = new int[FIELDS.size()];
  private int samples;

  void sample(Packet packet, RecordSet<?> records, int index) {
    if (samples == SAMPLES) {
      return;
    }
    samples++;
    long[] header = new long[records.array.headerWords()];
    for (int word = 0; word < header.length; word++) {
      header[word] = records.peekWord(index, word);
    }
    for (int i = 0; i < found.length; i++) {
      found[i] += takeOut(header, packet, FIELDS.get(i)) ? 1 : 0;
    }
  }

  /** What it finds it clears, so that a part of a wide field is not taken for a narrow one. */
  private static boolean takeOut(long[] header, Packet packet, Field field) {
    return switch (field) {
      case SRC_MAC -> takeOut(header, packet.ethernet().src(), MAC_BITS);
      case DST_MAC -> takeOut(header, packet.ethernet().dst(), MAC_BITS);
      case SRC_IP -> packet.isIp() && takeOut(header, packet.ip().src().low(), Integer.SIZE);
      case DST_IP -> packet.isIp() && takeOut(header, packet.ip().dst().low(), Integer.SIZE);
      case SRC_PORT -> packet.hasPorts() && takeOut(header, packet.srcPort(), Short.SIZE);
      case DST_PORT -> packet.hasPorts() && takeOut(header, packet.dstPort(), Short.SIZE);
      default -> false;
    };
  }

  private static boolean takeOut(long[] header, long value, int bits) {
    long mask = (1L << bits) - 1;
    for (int word = 0; word < header.length && (value & mask) != 0; word++) {
      for (int shift = 0; shift + bits <= Long.SIZE; shift += Short.SIZE) {
        if ((((header[word] >>> shift) ^ value) & mask) == 0) {
          header[word] &= ~(mask << shift);
          return true;
        }
      }
    }
    return false;
  }

  static List<Field> fieldsIn(List<KeyOrigin> all) {
    int samples = all.stream().mapToInt(each -> each.samples).sum();
    return FIELDS.stream()
        .filter(
            field ->
                all.stream().mapToInt(each -> each.found[FIELDS.indexOf(field)]).sum()
                    > NEARLY_ALWAYS * samples)
        .toList();
  }
}

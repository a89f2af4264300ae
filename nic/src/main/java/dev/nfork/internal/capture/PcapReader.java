package dev.nfork.internal.capture;

import java.nio.ByteOrder;

/** Reads the classic pcap format (draft-ietf-opsawg-pcap). */
final class PcapReader extends RecordReader {
  static final int MAGIC_NANOS = 0xA1B23C4D;
  static final int RECORD_HEADER_BYTES = 16;

  private static final int MAGIC_MICROS = 0xA1B2C3D4;

  /** Written by some Linux routers: microseconds, and eight more bytes in each record's header. */
  private static final int MAGIC_EXTENDED = 0xA1B2CD34;

  private static final int FILE_HEADER_BYTES = 24;

  private final int headerBytes;
  private final int nanosPerTick;

  /** The input is at a magic number that {@link #recognizes} accepts. */
  PcapReader(CaptureInput input) {
    super(input);
    if (!isMagic(input.int32(0))) {
      input.order(ByteOrder.LITTLE_ENDIAN);
    }
    int magic = input.int32(0);
    nanosPerTick = magic == MAGIC_NANOS ? 1 : 1000;
    headerBytes = RECORD_HEADER_BYTES + (magic == MAGIC_EXTENDED ? 8 : 0);
    if (input.require(FILE_HEADER_BYTES)) {
      // The upper bits tell of an FCS, which stays on the frame as any trailer does.
      linkType = input.int32(20) & 0xFFFF;
      if (!LinkTypes.isSupported(linkType)) {
        throw LinkTypes.refusal(input.name(), linkType);
      }
    }
    input.skip(FILE_HEADER_BYTES);
  }

  static boolean recognizes(int magic) {
    return isMagic(magic) || isMagic(Integer.reverseBytes(magic));
  }

  private static boolean isMagic(int magic) {
    return magic == MAGIC_MICROS || magic == MAGIC_NANOS || magic == MAGIC_EXTENDED;
  }

  @Override
  boolean next() {
    if (!input.require(headerBytes)) {
      return false;
    }
    // The snap length is ignored: real files have longer records.
    capturedBytes = withinLimit(input.uint32(8));
    if (!input.require(headerBytes + capturedBytes)) {
      return false;
    }
    stampNanos = input.uint32(0) * NANOS_PER_SECOND + input.uint32(4) * nanosPerTick;
    wireBytes = input.uint32(12);
    address = input.address(headerBytes);
    input.advance(headerBytes + capturedBytes);
    return true;
  }
}

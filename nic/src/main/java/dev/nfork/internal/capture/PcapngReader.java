package dev.nfork.internal.capture;

import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/** Reads pcapng (draft-ietf-opsawg-pcapng). Offsets count from the start of a block. */
final class PcapngReader extends RecordReader {
  static final int SECTION_HEADER = 0x0A0D0D0A;
  static final int INTERFACE_DESCRIPTION = 1;
  static final int ENHANCED_PACKET = 6;
  static final int BYTE_ORDER_MAGIC = 0x1A2B3C4D;
  static final int OPTION_TIME_RESOLUTION = 9;
  static final int PACKET_HEADER_BYTES = 28;
  static final int TRAILER_BYTES = 4;

  private static final int OBSOLETE_PACKET = 2;
  private static final int SIMPLE_PACKET = 3;
  private static final int OPTION_END = 0;
  private static final int OPTION_TIME_OFFSET = 14;
  private static final int MIN_BLOCK_BYTES = 12;
  private static final int MAX_INTERFACES = 65_536;

  private record Interface(int linkType, long snapBytes, TimeScale scale) {}

  /** Those of the current section. */
  private final List<Interface> interfaces = new ArrayList<>();

  PcapngReader(CaptureInput input) {
    super(input);
  }

  static int padded(int bytes) {
    return (bytes + 3) & -4;
  }

  @Override
  boolean next() {
    while (input.require(MIN_BLOCK_BYTES)) {
      int type = input.int32(0);
      if (type == SECTION_HEADER) {
        chooseByteOrder();
      }
      long length = input.uint32(4);
      if (length < minimumBytes(type) || length % 4 != 0) {
        throw input.damaged("a block has the impossible length " + length);
      }
      // Blocks of no use here, such as names and statistics, may be of any size.
      if (minimumBytes(type) == MIN_BLOCK_BYTES) {
        if (!input.skip(length)) {
          return false;
        }
      } else if (!requireBlock(length)) {
        return false;
      } else if (readBlock(type, (int) length)) {
        return true;
      }
    }
    return false;
  }

  private static int minimumBytes(int type) {
    return switch (type) {
      case SECTION_HEADER -> 28;
      case INTERFACE_DESCRIPTION -> 20;
      case SIMPLE_PACKET -> 16;
      case ENHANCED_PACKET, OBSOLETE_PACKET -> PACKET_HEADER_BYTES + TRAILER_BYTES;
      default -> MIN_BLOCK_BYTES;
    };
  }

  private void chooseByteOrder() {
    input.order(ByteOrder.BIG_ENDIAN);
    if (input.int32(8) != BYTE_ORDER_MAGIC) {
      input.order(ByteOrder.LITTLE_ENDIAN);
    }
    if (input.int32(8) != BYTE_ORDER_MAGIC) {
      throw input.damaged("a section has no byte-order mark");
    }
  }

  private boolean requireBlock(long length) {
    if (length > CaptureInput.BUFFER_BYTES) {
      throw input.damaged(
          "a block claims " + length + " bytes, and the limit is " + CaptureInput.BUFFER_BYTES);
    }
    if (!input.require((int) length)) {
      return false;
    }
    if (input.uint32((int) length - TRAILER_BYTES) != length) {
      throw input.damaged("the lengths at the two ends of a block differ");
    }
    return true;
  }

  /** Returns whether the block holds a packet. */
  private boolean readBlock(int type, int length) {
    int end = length - TRAILER_BYTES;
    switch (type) {
      case SECTION_HEADER -> startSection();
      case INTERFACE_DESCRIPTION -> addInterface(end);
      case SIMPLE_PACKET -> readSimplePacket(end);
      case OBSOLETE_PACKET -> readPacket(input.uint16(8), end);
      default -> readPacket(input.uint32(8), end);
    }
    input.advance(length);
    return type != SECTION_HEADER && type != INTERFACE_DESCRIPTION;
  }

  private void startSection() {
    if (input.uint16(12) != 1) {
      throw input.damaged("a section has the unknown version " + input.uint16(12));
    }
    interfaces.clear();
  }

  private void addInterface(int end) {
    if (interfaces.size() == MAX_INTERFACES) {
      throw input.damaged("a section has more than " + MAX_INTERFACES + " interfaces");
    }
    int resolution = TimeScale.MICROSECONDS;
    long offsetSeconds = 0;
    for (int at = 16; at < end && input.uint16(at) != OPTION_END; ) {
      int code = input.uint16(at);
      int bytes = input.uint16(at + 2);
      int value = at + 4;
      at = value + padded(bytes);
      if (at > end) {
        throw input.damaged("an option is longer than its block");
      }
      if (code == OPTION_TIME_RESOLUTION && bytes == 1) {
        resolution = input.uint8(value);
      } else if (code == OPTION_TIME_OFFSET && bytes == Long.BYTES) {
        offsetSeconds = input.int64(value);
      }
    }
    interfaces.add(
        new Interface(input.uint16(8), input.uint32(12), new TimeScale(resolution, offsetSeconds)));
  }

  private void readPacket(long interfaceId, int end) {
    Interface source = interfaceOf(interfaceId);
    stampNanos = source.scale().toNanos(input.uint32(12) << 32 | input.uint32(16));
    wireBytes = input.uint32(24);
    setData(source, PACKET_HEADER_BYTES, input.uint32(20), end);
  }

  /** A simple packet has no time, so it keeps that of the packet before it. */
  private void readSimplePacket(int end) {
    Interface source = interfaceOf(0);
    wireBytes = input.uint32(8);
    long snapBytes = source.snapBytes();
    setData(source, 12, snapBytes == 0 ? wireBytes : Math.min(wireBytes, snapBytes), end);
  }

  private void setData(Interface source, int start, long bytes, int end) {
    capturedBytes = withinLimit(bytes);
    if (start + capturedBytes > end) {
      throw input.damaged("a packet is longer than its block");
    }
    address = input.address(start);
    linkType = source.linkType();
  }

  private Interface interfaceOf(long id) {
    if (id >= interfaces.size()) {
      throw input.damaged("a packet names interface " + id + ", which has no description");
    }
    return interfaces.get((int) id);
  }
}

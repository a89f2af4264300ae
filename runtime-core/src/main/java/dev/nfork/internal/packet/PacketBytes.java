package dev.nfork.internal.packet;

import dev.nfork.ByteView;
import dev.nfork.internal.holder.Window;
import dev.nfork.internal.memory.Memory;
import java.util.Objects;

/**
 * A run of a frame's bytes, which follows the frame as that changes. One class serves every run, so
 * that code which is handed several still inlines their accessors.
 */
final class PacketBytes implements ByteView {
  enum Part {
    FRAME,
    PAYLOAD,
    TCP_OPTIONS
  }

  private final UndoableFrame frame;
  private final boolean isFrame;
  private final boolean isOptions;

  PacketBytes(UndoableFrame frame, Part part) {
    this.frame = frame;
    this.isFrame = part == Part.FRAME;
    this.isOptions = part == Part.TCP_OPTIONS;
  }

  @Override
  public int length() {
    return isFrame ? frame.length : (isOptions ? frame.payloadOffset : frame.end()) - start();
  }

  @Override
  public int getUint8(int index) {
    return frame.uint8(start() + Objects.checkIndex(index, length()));
  }

  @Override
  public int getUint16(int index) {
    return frame.uint16(offsetOf(index, Short.BYTES));
  }

  @Override
  public int getInt(int index) {
    return frame.int32(offsetOf(index, Integer.BYTES));
  }

  @Override
  public long getLong(int index) {
    return frame.int64(offsetOf(index, Long.BYTES));
  }

  @Override
  public void setUint8(int index, int value) {
    int offset = offsetOf(index, Byte.BYTES);
    int before = sum(offset, Byte.BYTES);
    frame.put8(offset, value);
    written(offset, Byte.BYTES, before);
  }

  @Override
  public void setUint16(int index, int value) {
    int offset = offsetOf(index, Short.BYTES);
    int before = sum(offset, Short.BYTES);
    frame.put16(offset, value);
    written(offset, Short.BYTES, before);
  }

  @Override
  public void setInt(int index, int value) {
    int offset = offsetOf(index, Integer.BYTES);
    int before = sum(offset, Integer.BYTES);
    frame.put32(offset, value);
    written(offset, Integer.BYTES, before);
  }

  @Override
  public void setLong(int index, long value) {
    int offset = offsetOf(index, Long.BYTES);
    int before = sum(offset, Long.BYTES);
    frame.put64(offset, value);
    written(offset, Long.BYTES, before);
  }

  @Override
  public void copyFrom(int index, ByteView source, int sourceIndex, int length) {
    Objects.checkFromIndexSize(sourceIndex, length, source.length());
    int offset = offsetOf(index, length);
    int before = sum(offset, length);
    frame.willWrite(offset + length);
    long to = frame.address + offset;
    if (source instanceof PacketBytes other) {
      Memory.copy(other.address() + sourceIndex, to, length);
    } else if (Window.wholeOf(source) instanceof PacketBytes other) {
      Memory.copy(other.addressOf(Window.offsetOf(source) + sourceIndex, length), to, length);
    } else {
      int i = 0;
      for (; i + Long.BYTES <= length; i += Long.BYTES) {
        Memory.putLongBigEndian(to + i, source.getLong(sourceIndex + i));
      }
      for (; i < length; i++) {
        Memory.putByte(to + i, (byte) source.getUint8(sourceIndex + i));
      }
    }
    written(offset, length, before);
  }

  long address() {
    return frame.address + start();
  }

  /** Checks the range, since a slice may have outlasted its bytes. */
  long addressOf(int index, int bytes) {
    return frame.address + offsetOf(index, bytes);
  }

  void copyFromMemory(int index, long source, int length) {
    int offset = offsetOf(index, length);
    int before = sum(offset, length);
    frame.willWrite(offset + length);
    Memory.copy(source, frame.address + offset, length);
    written(offset, length, before);
  }

  private int start() {
    return isFrame ? 0 : isOptions ? optionsStart() : frame.payloadOffset;
  }

  private int optionsStart() {
    frame.require(ParsedFrame.TCP_HEADER);
    return frame.l4Offset + TcpHeader.BYTES;
  }

  private int offsetOf(int index, int bytes) {
    return start() + Objects.checkFromIndexSize(index, bytes, length());
  }

  /** What these bytes add to the transport checksum, if writing them adjusts it. */
  private int sum(int offset, int bytes) {
    return isFrame || !frame.has(ParsedFrame.TRANSPORT)
        ? 0
        : Checksums.placed(Checksums.sum(frame.address + offset, bytes), offset - frame.l4Offset);
  }

  private void written(int offset, int bytes, int sumBefore) {
    if (!isFrame && frame.has(ParsedFrame.TRANSPORT)) {
      Checksums.adjustTransport(frame, Checksums.change16(sumBefore, sum(offset, bytes)));
    } else if (isFrame || !Parser.isOpaque(frame.protocol)) {
      // Without a transport header, the payload may be one that this write has made well formed.
      frame.parse();
    }
  }
}

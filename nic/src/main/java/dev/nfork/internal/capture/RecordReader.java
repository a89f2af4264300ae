package dev.nfork.internal.capture;

import dev.nfork.internal.port.Frame;

/** Steps through the packet records of one file format. The fields describe the current record. */
abstract sealed class RecordReader permits PcapReader, PcapngReader {
  static final long NANOS_PER_SECOND = 1_000_000_000L;

  final CaptureInput input;

  /** Where its bytes are, until the next call of {@link #next}. */
  long address;

  int capturedBytes;
  long wireBytes;
  long stampNanos;
  int linkType;

  RecordReader(CaptureInput input) {
    this.input = input;
  }

  /** Moves to the next whole record, or is false at the end of the input. */
  abstract boolean next();

  /** Checks a captured length before any of those bytes are read. */
  final int withinLimit(long bytes) {
    if (bytes > Frame.MAX_BYTES) {
      throw input.damaged(
          "a record claims " + bytes + " bytes, and the limit is " + Frame.MAX_BYTES);
    }
    return (int) bytes;
  }
}

package dev.nfork.internal.packet;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.BufferBounds;

/**
 * A frame that is changed in place, and can be put back as it was.
 *
 * <p>The original bytes below a watermark are kept in a shadow. A write that ends below the
 * watermark, as nearly all do after the first, costs one comparison. The watermark is an address,
 * so it holds however the frame's ends move; room outside the original frame needs no saving.
 */
abstract class UndoableFrame extends ParsedFrame {
  /** A watermark that every write is above. */
  private static final long READ_ONLY = 0;

  private final BufferBounds bounds;
  private final OffHeap memory;

  /** It starts as one line, and grows with the first write beyond that. */
  private long shadow;

  private boolean hasFullShadow;
  private long originalAddress;
  private int originalLength;
  private long watermark;

  UndoableFrame(BufferBounds bounds, OffHeap memory) {
    this.bounds = bounds;
    this.memory = memory;
    this.shadow = memory.reserve(Memory.LINE_BYTES);
  }

  /** Starts on the frame that a port has just filled in. It never throws. */
  public final void begin() {
    start();
    parse();
  }

  /**
   * The same, when a stage of a chain has sent this and the next takes it in place of a spare one.
   * The two exchange their ways of parsing. Headers that all NFs see alike are not parsed again.
   */
  public final void beginInPlaceOf(PacketBuffer spare) {
    ParsedFrame other = spare;
    boolean unwrapped = unwraps;
    boolean sawIcmpQueries = seesIcmpQueries;
    unwraps = other.unwraps;
    seesIcmpQueries = other.seesIcmpQueries;
    other.unwraps = unwrapped;
    other.seesIcmpQueries = sawIcmpQueries;
    start();
    if (!has(TCP_HEADER | UDP_HEADER) || has(FRAGMENT | WRAPPED)) {
      firstPorts = NO_PORTS;
      parse();
    }
  }

  private void start() {
    originalAddress = address;
    originalLength = length;
    watermark = address;
    outPorts = NO_VERDICT;
  }

  /** Whether there is anything to {@link #undo}. */
  public final boolean isChanged() {
    return ((watermark ^ address)
            | (address ^ originalAddress)
            | (length ^ originalLength)
            | outPorts)
        != 0;
  }

  /** Goes back to the state after {@link #begin}: bytes, ends, verdict and headers. */
  public final void undo() {
    Memory.copy(shadow, originalAddress, Math.min(watermark - originalAddress, originalLength));
    address = originalAddress;
    length = originalLength;
    begin();
  }

  /** Copies the frame as it was at {@link #begin}, and returns its length. */
  public final int copyOriginal(long target) {
    long saved = Math.min(watermark - originalAddress, originalLength);
    Memory.copy(shadow, target, saved);
    Memory.copy(originalAddress + saved, target + saved, originalLength - saved);
    return originalLength;
  }

  /** Refuses writes until the next {@link #begin}. */
  final void makeReadOnly() {
    watermark = READ_ONLY;
  }

  /** Must come before any write to bytes below this offset. */
  final void willWrite(int endOffset) {
    if (address + endOffset > watermark) {
      save(address + endOffset);
    }
  }

  final void put8(int offset, int value) {
    willWrite(offset + Byte.BYTES);
    Memory.putByte(address + offset, (byte) value);
  }

  final void put16(int offset, int value) {
    willWrite(offset + Short.BYTES);
    Memory.putUint16BigEndian(address + offset, value);
  }

  final void put32(int offset, int value) {
    willWrite(offset + Integer.BYTES);
    Memory.putIntBigEndian(address + offset, value);
  }

  final void put64(int offset, long value) {
    willWrite(offset + Long.BYTES);
    Memory.putLongBigEndian(address + offset, value);
  }

  final void putMac(int offset, long mac) {
    put32(offset + 2, (int) mac);
    put16(offset, (int) (mac >>> 32));
  }

  /** Adds zeros before the frame. The caller parses again. */
  final void extendFront(int bytes) {
    moveStartBack(bytes);
    zero(0, bytes);
  }

  /** The same, but the caller must write all the new bytes. */
  final void moveStartBack(int bytes) {
    Misuse.checkBytes(bytes, Math.min(address - bounds.bufferStart(this), MAX_BYTES - length));
    address -= bytes;
    length += bytes;
  }

  /** Removes the frame's first bytes. The caller parses again. */
  final void cutFront(int bytes) {
    Misuse.checkBytes(bytes, length);
    address += bytes;
    length -= bytes;
  }

  /** The greatest length that the frame can have without moving its start. */
  public final int capacity() {
    return (int) Math.min(bounds.bufferEnd(this) - address, MAX_BYTES);
  }

  final void zero(int offset, int bytes) {
    willWrite(offset + bytes);
    Memory.zero(address + offset, bytes);
  }

  private void save(long end) {
    long from = originalAddress;
    if (watermark == from && end <= from + Memory.LINE_BYTES) {
      // Every buffer is longer than this, and a loop of fixed length becomes a few moves.
      long to = shadow;
      for (int i = 0; i < Memory.LINE_BYTES; i += Long.BYTES) {
        Memory.putLong(to + i, Memory.getLong(from + i));
      }
      watermark = from + Memory.LINE_BYTES;
    } else {
      saveFurther(end);
    }
  }

  private void saveFurther(long end) {
    if (watermark == READ_ONLY) {
      throw new IllegalStateException("a quoted packet cannot be changed");
    }
    if (!hasFullShadow) {
      long full = memory.reserve(MAX_BYTES);
      Memory.copy(shadow, full, Memory.LINE_BYTES);
      shadow = full;
      hasFullShadow = true;
    }
    long saved = watermark - originalAddress;
    long wanted = Memory.wholeLines(end - originalAddress);
    if (saved < originalLength) {
      Memory.copy(watermark, shadow + saved, Math.min(wanted, originalLength) - saved);
    }
    watermark = originalAddress + wanted;
  }
}

package dev.nfork.internal.capture;

import dev.nfork.internal.text.UsageException;
import io.airlift.compress.zstd.ZstdInputStream;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.io.UncheckedIOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;

/**
 * The bytes of a capture, decompressed, seen through a buffer of fixed size. Offsets count from the
 * current position, and only bytes that {@link #require} has promised may be read.
 */
final class CaptureInput implements AutoCloseable {
  /** The most bytes that can be required at once. */
  static final int BUFFER_BYTES = 1024 * 1024;

  /** Small enough that what was read is still in the cache when it is copied out. */
  private static final int READ_BYTES = 128 * 1024;

  private static final int GZIP_MAGIC = 0x1F8B;
  private static final int ZSTD_MAGIC = 0x28B52FFD;
  private static final String ZSTD_CUT_MESSAGE = "Not enough input bytes";

  private final String name;
  private final InputStream source;
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(BUFFER_BYTES);
  private final long base = MemorySegment.ofBuffer(buffer).address();
  private final boolean isFile;
  private ReadableByteChannel channel;
  private int position;
  private int filled;
  private long bytesBeforeBuffer;
  private boolean ended;
  private boolean cut;

  private CaptureInput(String name, InputStream source, boolean isFile) {
    this.isFile = isFile;
    this.name = name;
    this.source = source;
    channel = Channels.newChannel(source);
  }

  static boolean isStandardInput(Path file) {
    return file.toString().equals("-");
  }

  static CaptureInput open(Path file) {
    if (isStandardInput(file)) {
      return new CaptureInput("standard input", System.in, /* isFile= */ false);
    }
    if (Files.isDirectory(file)) {
      throw new UsageException(file + " is a folder. Name a pcap or pcapng file.");
    }
    try {
      return new CaptureInput(
          file.toString(), new FileInputStream(file.toFile()), Files.isRegularFile(file));
    } catch (IOException e) {
      throw new UsageException(
          "Cannot read " + e.getMessage() + ". Check the path and its permissions.", e);
    }
  }

  /** Switches to decompressing if the first bytes call for it. */
  void detectCompression() {
    if (!require(Integer.BYTES)) {
      return;
    }
    boolean gzip = uint16(0) == GZIP_MAGIC;
    if (!gzip && int32(0) != ZSTD_MAGIC) {
      return;
    }
    byte[] head = new byte[filled];
    buffer.get(0, head);
    filled = 0;
    InputStream whole = new SequenceInputStream(new ByteArrayInputStream(head), source);
    try {
      channel =
          Channels.newChannel(
              gzip ? new GZIPInputStream(whole, READ_BYTES) : new ZstdInputStream(whole));
    } catch (IOException e) {
      endOrFail(e);
    }
  }

  double progress() {
    try {
      return source instanceof FileInputStream file && file.getChannel().size() > 0
          ? (double) file.getChannel().position() / (double) file.getChannel().size()
          : -1;
    } catch (IOException _) {
      return -1;
    }
  }

  String name() {
    return name;
  }

  void order(ByteOrder order) {
    buffer.order(order);
  }

  /** Makes bytes readable, which may move those that were. False if the input ends first. */
  boolean require(int bytes) {
    return filled - position >= bytes || refill(bytes);
  }

  private boolean refill(int bytes) {
    bytesBeforeBuffer += position;
    buffer.limit(filled).position(position).compact();
    buffer.limit(Math.max(bytes, READ_BYTES));
    position = 0;
    try {
      while (!ended && buffer.position() < bytes) {
        ended = channel.read(buffer) < 0;
      }
    } catch (IOException | RuntimeException e) {
      // The zstd decoder meets damage with unchecked exceptions of several kinds.
      endOrFail(e);
    }
    filled = buffer.position();
    return filled >= bytes;
  }

  private void endOrFail(Exception e) {
    if (!(e instanceof EOFException) && !ZSTD_CUT_MESSAGE.equals(e.getMessage())) {
      throw new UsageException(
          "Cannot read %s: %s. If it is compressed, unpack it first; or else get a fresh copy."
              .formatted(name, e.getMessage()),
          e);
    }
    ended = true;
    cut = true;
  }

  /** Moves past bytes that are readable. They stay in place until the next {@link #require}. */
  void advance(int bytes) {
    position += bytes;
  }

  /** Moves past any number of bytes. False if the input ends first. */
  boolean skip(long bytes) {
    long left = bytes;
    while (left > 0 && require(1)) {
      int step = (int) Math.min(left, filled - position);
      position += step;
      left -= step;
    }
    cut |= left > 0;
    return left == 0;
  }

  /** Once the input has ended: whether it did so in the middle of something. */
  boolean wasCut() {
    return cut || position < filled;
  }

  /** Whether it is a pipe, and all that has come has been used. */
  boolean mayWait() {
    try {
      return !isFile && !ended && position == filled && source.available() == 0;
    } catch (IOException _) {
      // The next read reports it.
      return false;
    }
  }

  boolean hasBytes() {
    return require(1);
  }

  int uint8(int offset) {
    return buffer.get(position + offset) & 0xFF;
  }

  int uint16(int offset) {
    return buffer.getChar(position + offset);
  }

  int int32(int offset) {
    return buffer.getInt(position + offset);
  }

  long uint32(int offset) {
    return Integer.toUnsignedLong(int32(offset));
  }

  long int64(int offset) {
    return buffer.getLong(position + offset);
  }

  long address(int offset) {
    return base + position + offset;
  }

  /** The error for a record at the current position that cannot be right. */
  UsageException damaged(String what) {
    return new UsageException(
        "%s is damaged at byte %d: %s. Get a fresh copy, or try to mend it with pcapfix."
            .formatted(name, bytesBeforeBuffer + position, what));
  }

  @Override
  public void close() {
    try (source) {
      channel.close();
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot close " + name + ": " + e.getMessage(), e);
    }
  }
}

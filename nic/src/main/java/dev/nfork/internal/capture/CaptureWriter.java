package dev.nfork.internal.capture;

import static dev.nfork.internal.capture.RecordReader.NANOS_PER_SECOND;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.text.UsageException;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;

/**
 * Writes Ethernet frames with nanosecond timestamps: as pcapng if the file's name ends in {@code
 * .pcapng}, or else as pcap. A time outside the format's range is clamped, and a frame is cut at
 * {@link Frame#MAX_BYTES}. A failed write is an {@link UncheckedIOException} that names the file.
 */
public final class CaptureWriter implements AutoCloseable {
  private static final long MAX_UINT32 = 0xFFFF_FFFFL;
  private static final long MAX_PCAP_NANOS = (MAX_UINT32 + 1) * NANOS_PER_SECOND - 1;
  private static final int FLUSH_BYTES = 256 * 1024;
  private static final short OPTION_COMMENT = 1;
  private static final int MAX_COMMENT_CHARS = 256;
  private static final int MAX_RECORD_BYTES = Frame.MAX_BYTES + 64 + 3 * MAX_COMMENT_CHARS;

  private final Path file;
  private final WritableByteChannel channel;
  private final boolean pcapng;

  /** Between calls it holds less than {@link #FLUSH_BYTES}, so any record fits. */
  private final ByteBuffer buffer =
      ByteBuffer.allocateDirect(FLUSH_BYTES + MAX_RECORD_BYTES).order(ByteOrder.LITTLE_ENDIAN);

  private final long base = MemorySegment.ofBuffer(buffer).address();

  private CaptureWriter(Path file, WritableByteChannel channel, boolean pcapng) {
    this.pcapng = pcapng;
    this.file = file;
    this.channel = channel;

    if (pcapng) {
      putPcapngHeader();
    } else {
      putPcapHeader();
    }
  }

  /** Creates or replaces a file. One that cannot be made is a {@link UsageException}. */
  public static CaptureWriter create(Path file) {
    return create(file, file.toString().toLowerCase(Locale.ROOT).endsWith(".pcapng"));
  }

  /** The same, in a format that does not depend on the name. */
  public static CaptureWriter create(Path file, boolean pcapng) {
    try {
      return new CaptureWriter(file, new FileOutputStream(file.toFile()).getChannel(), pcapng);
    } catch (IOException e) {
      throw new UsageException("Cannot create " + e.getMessage() + ". Choose another path.", e);
    }
  }

  /** As pcap. */
  static CaptureWriter toStandardOutput() {
    return new CaptureWriter(
        Path.of("standard output"),
        new FileOutputStream(FileDescriptor.out).getChannel(),
        /* pcapng= */ false);
  }

  /** Adds a section to a pcapng file. Anything else that is there is replaced. */
  public static CaptureWriter append(Path file) {
    try {
      return new CaptureWriter(
          file, new FileOutputStream(file.toFile(), isPcapng(file)).getChannel(), true);
    } catch (IOException e) {
      throw new UsageException("Cannot create " + e.getMessage() + ". Choose another path.", e);
    }
  }

  private static boolean isPcapng(Path file) throws IOException {
    try (InputStream in =
        Files.isRegularFile(file) ? Files.newInputStream(file) : InputStream.nullInputStream()) {
      return Arrays.equals(
          in.readNBytes(Integer.BYTES),
          ByteBuffer.allocate(Integer.BYTES).putInt(PcapngReader.SECTION_HEADER).array());
    }
  }

  private void putPcapHeader() {
    buffer.putInt(PcapReader.MAGIC_NANOS).putShort((short) 2).putShort((short) 4).putLong(0);
    buffer.putInt(Frame.MAX_BYTES).putInt(LinkTypes.ETHERNET);
  }

  private void putPcapngHeader() {
    int sectionBytes = 28;
    buffer.putInt(PcapngReader.SECTION_HEADER).putInt(sectionBytes);
    buffer.putInt(PcapngReader.BYTE_ORDER_MAGIC).putShort((short) 1).putShort((short) 0);
    buffer.putLong(-1).putInt(sectionBytes);

    int interfaceBytes = 32;
    buffer.putInt(PcapngReader.INTERFACE_DESCRIPTION).putInt(interfaceBytes);
    buffer.putInt(LinkTypes.ETHERNET).putInt(Frame.MAX_BYTES);
    buffer.putShort((short) PcapngReader.OPTION_TIME_RESOLUTION).putShort((short) 1);
    buffer.putInt(TimeScale.NANOSECONDS).putInt(0).putInt(interfaceBytes);
  }

  /** Writes a whole frame. */
  public void write(long timeNanos, byte[] frame) {
    int captured = Math.min(frame.length, Frame.MAX_BYTES);
    startRecord(timeNanos, captured, frame.length);
    buffer.put(frame, 0, captured);
    endRecord(captured);
  }

  /** Writes a whole frame with a comment, to pcapng. A long comment is cut. */
  public void write(long timeNanos, byte[] frame, String comment) {
    byte[] text =
        comment.substring(0, Math.min(comment.length(), MAX_COMMENT_CHARS)).getBytes(UTF_8);
    int start = buffer.position();
    int captured = Math.min(frame.length, Frame.MAX_BYTES);
    int bytes = blockBytes(captured) + 2 * Integer.BYTES + PcapngReader.padded(text.length);
    startRecord(timeNanos, captured, frame.length);
    buffer.putInt(start + Integer.BYTES, bytes).put(frame, 0, captured);
    pad(captured);
    buffer.putShort(OPTION_COMMENT).putShort((short) text.length).put(text);
    pad(text.length);
    buffer.putInt(0).putInt(bytes);
    if (buffer.position() >= FLUSH_BYTES) {
      flush();
    }
  }

  private void pad(int bytes) {
    for (int i = bytes; i < PcapngReader.padded(bytes); i++) {
      buffer.put((byte) 0);
    }
  }

  /** Writes {@code length} off-heap bytes of a frame that was {@code wireLength} long. */
  public void write(long timeNanos, long address, int length, long wireLength) {
    int captured = Math.clamp(length, 0, Frame.MAX_BYTES);
    startRecord(timeNanos, captured, wireLength);
    Memory.copy(address, base + buffer.position(), captured);
    buffer.position(buffer.position() + captured);
    endRecord(captured);
  }

  private void startRecord(long timeNanos, int captured, long wireLength) {
    if (pcapng) {
      long nanos = Math.max(0, timeNanos);
      buffer.putInt(PcapngReader.ENHANCED_PACKET).putInt(blockBytes(captured)).putInt(0);
      buffer.putInt((int) (nanos >>> 32)).putInt((int) nanos);
    } else {
      long nanos = Math.clamp(timeNanos, 0, MAX_PCAP_NANOS);
      buffer.putInt((int) (nanos / NANOS_PER_SECOND)).putInt((int) (nanos % NANOS_PER_SECOND));
    }
    buffer.putInt(captured).putInt((int) Math.clamp(wireLength, captured, MAX_UINT32));
  }

  private void endRecord(int captured) {
    if (pcapng) {
      pad(captured);
      buffer.putInt(blockBytes(captured));
    }
    if (buffer.position() >= FLUSH_BYTES) {
      flush();
    }
  }

  private static int blockBytes(int captured) {
    return PcapngReader.PACKET_HEADER_BYTES
        + PcapngReader.padded(captured)
        + PcapngReader.TRAILER_BYTES;
  }

  public void flush() {
    buffer.flip();
    try {
      while (buffer.hasRemaining()) {
        channel.write(buffer);
      }
    } catch (IOException e) {
      throw failure(e);
    } finally {
      buffer.clear();
    }
  }

  private UncheckedIOException failure(IOException e) {
    return new UncheckedIOException(
        "Cannot write %s: %s. The file is incomplete; free some space or choose another path."
            .formatted(file, e.getMessage()),
        e);
  }

  @Override
  public void close() {
    try (channel) {
      flush();
    } catch (IOException e) {
      throw failure(e);
    }
  }
}

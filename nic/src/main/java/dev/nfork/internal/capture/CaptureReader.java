package dev.nfork.internal.capture;

import static dev.nfork.internal.capture.LinkTypes.ETHERNET_HEADER_BYTES;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.text.UsageException;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Streams the frames of a capture as Ethernet: pcap or pcapng, plain, gzip or zstd, told apart by
 * content. A file that cannot be read is a {@link UsageException}.
 */
public final class CaptureReader implements AutoCloseable {
  private final CaptureInput input;
  private final Consumer<String> warnings;

  /** Null for an empty file. */
  private final @Nullable RecordReader records;

  private boolean ended;
  private int length;
  private long frames;
  private long unsupportedFrames;
  private long headerlessFrames;

  private CaptureReader(CaptureInput input, Consumer<String> warnings) {
    this.input = input;
    this.warnings = warnings;
    input.detectCompression();
    records = input.hasBytes() ? recordsOf(input) : null;
  }

  /**
   * Opens a file, or standard input for {@code -}.
   *
   * @param warnings told of a file that is empty or cut off
   */
  public static CaptureReader open(Path file, Consumer<String> warnings) {
    CaptureInput input = CaptureInput.open(file);
    try {
      return new CaptureReader(input, warnings);
    } catch (RuntimeException e) {
      input.close();
      throw e;
    }
  }

  private static RecordReader recordsOf(CaptureInput input) {
    int magic = input.require(Integer.BYTES) ? input.int32(0) : 0;
    if (magic == PcapngReader.SECTION_HEADER) {
      return new PcapngReader(input);
    }
    if (PcapReader.recognizes(magic)) {
      return new PcapReader(input);
    }
    String convert = "Convert it with: editcap -F pcapng IN OUT";
    String unpack = "Unpack it first.";
    throw new UsageException(
        input.name()
            + switch (magic) {
              case 0x736E6F6F -> " is a Solaris snoop file, not pcap or pcapng. " + convert;
              case 0x474D4255 -> " is a Network Monitor file, not pcap or pcapng. " + convert;
              case 0x504B0304 -> " is a zip archive. " + unpack;
              case 0xFD377A58 -> " is compressed with xz. " + unpack;
              case 0x04224D18 -> " is compressed with lz4. " + unpack;
              case 0x425A6839 -> " is compressed with bzip2. " + unpack;
              default -> " is not a pcap or pcapng file. Save one with tcpdump -w or Wireshark.";
            });
  }

  /** Moves to the next frame, or is false at the end. */
  public boolean next() {
    while (!ended && records != null && records.next()) {
      int replaced = LinkTypes.replacedBytes(records.linkType);
      if (replaced < 0) {
        unsupportedFrames++;
      } else if (records.capturedBytes < replaced) {
        headerlessFrames++;
      } else {
        length = Math.min(records.capturedBytes + addedBytes(records), Frame.MAX_BYTES);
        frames++;
        return true;
      }
    }
    if (!ended) {
      ended = true;
      reportEnd();
    }
    return false;
  }

  private void reportEnd() {
    // A later section may bring a link that can be read, so only the end tells.
    if (records != null && unsupportedFrames > 0 && frames + headerlessFrames == 0) {
      throw LinkTypes.refusal(input.name(), records.linkType);
    }
    if (input.wasCut()) {
      warnings.accept(
          "%s is cut off. The whole packets before the cut (%d) are used."
              .formatted(input.name(), frames + unsupportedFrames + headerlessFrames));
    } else if (records == null) {
      warnings.accept(input.name() + " is empty.");
    }
  }

  private static int addedBytes(RecordReader record) {
    return record.linkType == LinkTypes.ETHERNET
        ? 0
        : ETHERNET_HEADER_BYTES - LinkTypes.replacedBytes(record.linkType);
  }

  private RecordReader current() {
    if (records == null || frames == 0 || ended) {
      throw new IllegalStateException("there is no current frame");
    }
    return records;
  }

  /** The frame's timestamp in nanoseconds since 1970. It is not negative, but may step back. */
  public long timeNanos() {
    return current().stampNanos;
  }

  /** How many of the frame's bytes the capture holds. */
  public int length() {
    return length;
  }

  /** The frame's length before the capture cut it: at least {@link #length}. */
  public long wireLength() {
    RecordReader record = current();
    return Math.max(record.wireBytes, record.capturedBytes) + addedBytes(record);
  }

  /** Copies the frame's {@link #length} bytes to an off-heap address. */
  public void copyTo(long address) {
    RecordReader record = current();
    if (record.linkType == LinkTypes.ETHERNET) {
      Memory.copy(record.address, address, length);
      return;
    }
    LinkTypes.writeEthernetHeader(record, address);
    Memory.copy(
        record.address + LinkTypes.replacedBytes(record.linkType),
        address + ETHERNET_HEADER_BYTES,
        length - ETHERNET_HEADER_BYTES);
  }

  /** Whether {@link #next} is likely to wait for a pipe. */
  boolean mayWait() {
    return input.mayWait();
  }

  /** The share of the file that has been read, or -1 for a pipe. Any thread may ask. */
  double progress() {
    return input.progress();
  }

  /** The frame in a new array. */
  public byte[] bytes() {
    try (OffHeap memory = new OffHeap()) {
      long address = memory.reserve(length);
      copyTo(address);
      byte[] bytes = new byte[length];
      Memory.copyToArray(address, bytes, 0, length);
      return bytes;
    }
  }

  /** The packets passed over so far because they make no Ethernet frame, by reason. */
  public Map<String, Long> refused() {
    Map<String, Long> refused = new TreeMap<>();
    refused.put("unsupported-link-type", unsupportedFrames);
    refused.put("cut-link-header", headerlessFrames);
    refused.values().removeIf(count -> count == 0);
    return refused;
  }

  @Override
  public void close() {
    input.close();
  }
}

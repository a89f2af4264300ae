package dev.nfork.internal.peer;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.report.Json;
import dev.nfork.internal.stored.Blob;
import io.airlift.compress.lz4.Lz4Compressor;
import io.airlift.compress.lz4.Lz4Decompressor;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/**
 * One direction of a session: parcels of any length, one after another, wherever the messages are
 * cut.
 *
 * <pre>
 * | kind: 4 | the length before packing, or 0: 4 | length: 8 | the bytes, or an LZ4 block of them, padded to 8 |
 * </pre>
 */
public final class Parcels implements AutoCloseable {
  private static final int HEAD_BYTES = 16;
  private static final int LEAST_PACKED_BYTES = 1024;
  private static final int MOST_PACKED_BYTES = 1 << 30;

  /** Takes a parcel that is valid only during the call. */
  public interface Reader {
    void read(int kind, long address, long bytes);
  }

  private final Blob bytes = new Blob();
  private final Blob spare = new Blob();
  private final Lz4Compressor packer = new Lz4Compressor();
  private final Lz4Decompressor unpacker = new Lz4Decompressor();
  private long latestStart;

  /**
   * What has been added and not yet taken out. A parcel that has {@linkplain #begin begun} is
   * appended to here.
   */
  public Blob bytes() {
    return bytes;
  }

  public void begin(int kind) {
    latestStart = bytes.size();
    Memory.putLong(bytes.claim(HEAD_BYTES), kind);
  }

  public void end() {
    long length = bytes.size() - latestStart - HEAD_BYTES;
    Memory.putLong(bytes.address() + latestStart + Long.BYTES, length);
    while (bytes.size() % Long.BYTES != 0) {
      Memory.putByte(bytes.claim(1), (byte) 0);
    }
  }

  /**
   * As {@link #end}, for rows. They shrink to a third, and a byte takes the kernel longer to send
   * than this to pack. The length then tells something of the content, so settings are never
   * packed.
   */
  public void endPacked() {
    long start = latestStart + HEAD_BYTES;
    long length = bytes.size() - start;
    if (length >= LEAST_PACKED_BYTES && length <= MOST_PACKED_BYTES) {
      spare.clear();
      ByteBuffer packed = spare.extend(packer.maxCompressedLength((int) length));
      packer.compress(Memory.buffer(bytes.address() + start, (int) length), packed);
      bytes.truncate(start);
      bytes.append(packed.flip());
      Memory.putInt(bytes.address() + latestStart + Integer.BYTES, (int) length);
    }
    end();
  }

  /** Adds a record as JSON. */
  public void add(int kind, Record value) {
    begin(kind);
    bytes.append(ByteBuffer.wrap(Json.ascii(value).getBytes(StandardCharsets.US_ASCII)));
    end();
  }

  /** The reverse, for a reader. Throws {@link IllegalArgumentException} if it is something else. */
  public static <T> T parse(Class<T> type, long address, long length) {
    byte[] json = new byte[Math.toIntExact(length)];
    Memory.copyToArray(address, json, 0, json.length);
    return Json.read(type, json);
  }

  /** Takes out each parcel that is complete. */
  public void takeAll(Reader reader) {
    long done = 0;
    while (bytes.size() - done >= HEAD_BYTES) {
      long head = bytes.address() + done;
      long length = Memory.getLong(head + Long.BYTES);
      if (Long.compareUnsigned(length, (bytes.size() - done - HEAD_BYTES) & -Long.BYTES) > 0) {
        break;
      }
      read(head, length, reader);
      done += HEAD_BYTES + Math.ceilDiv(length, Long.BYTES) * Long.BYTES;
    }
    if (done > 0) {
      bytes.drop(done);
    }
  }

  private void read(long head, long length, Reader reader) {
    int unpackedBytes = Memory.getInt(head + Integer.BYTES);
    if (unpackedBytes <= 0) {
      reader.read(Memory.getInt(head), head + HEAD_BYTES, length);
      return;
    }
    spare.clear();
    ByteBuffer unpacked = spare.extend(unpackedBytes);
    unpacker.decompress(Memory.buffer(head + HEAD_BYTES, Math.toIntExact(length)), unpacked);
    reader.read(Memory.getInt(head), spare.address(), unpacked.position());
  }

  @Override
  public void close() {
    try (spare) {
      bytes.close();
    }
  }
}

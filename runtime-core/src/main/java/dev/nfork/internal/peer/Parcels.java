package dev.nfork.internal.peer;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.report.Json;
import dev.nfork.internal.stored.Blob;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/**
 * One direction of a session: parcels of any length, one after another, wherever the messages are
 * cut.
 *
 * <pre>
 * | kind: 8 | length: 8 | the bytes, padded with spaces to 8 |
 * </pre>
 */
public final class Parcels implements AutoCloseable {
  private static final int HEAD_BYTES = 16;

  /** Takes a parcel that is valid only during the call. */
  public interface Reader {
    void read(int kind, long address, long bytes);
  }

  private final Blob bytes = new Blob();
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
      Memory.putByte(bytes.claim(1), (byte) ' ');
    }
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
      reader.read(Memory.getInt(head), head + HEAD_BYTES, length);
      done += HEAD_BYTES + Math.ceilDiv(length, Long.BYTES) * Long.BYTES;
    }
    if (done > 0) {
      bytes.drop(done);
    }
  }

  @Override
  public void close() {
    bytes.close();
  }
}

package dev.nfork.internal.stored;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.program.Place;
import dev.nfork.internal.tables.TableShape;
import dev.nfork.internal.worker.Leftovers;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;

/**
 * A saved state in memory, which has been found whole. docs/state-files.md gives the format.
 *
 * <pre>
 * | magic: 8 | version: 4 | length: 4 | header, padded to 8 | chunks | -1: 4 | CRC-32C: 4 |
 * </pre>
 */
public record StateImage(Header header, List<Chunk> chunks) {
  static final byte[] MAGIC = "NFORKST\n".getBytes(StandardCharsets.US_ASCII);
  static final int VERSION = 1;
  static final int START_BYTES = 16;
  static final int END_MARK = -1;
  static final int END_BYTES = 8;

  private static final int CRC_STEP = 1 << 24;

  /**
   * Checks some bytes, which must outlive the image.
   *
   * @throws IllegalArgumentException with the end of a sentence for the user
   */
  public static StateImage at(long address, long bytes) {
    if (bytes < MAGIC.length
        || !Memory.buffer(address, MAGIC.length).equals(ByteBuffer.wrap(MAGIC))) {
      throw new IllegalArgumentException(bytes == 0 ? "it is empty" : "it is not a state file");
    }
    int version = bytes < START_BYTES ? VERSION : Memory.getInt(address + MAGIC.length);
    if (version != VERSION) {
      throw new IllegalArgumentException(
          "it is of format version %s, and this NFork reads version %d; use a newer NFork"
              .formatted(Integer.toUnsignedString(version), VERSION));
    }
    long end = address + bytes - END_BYTES;
    if (bytes < START_BYTES + END_BYTES
        || Memory.getInt(end) != END_MARK
        || Memory.getInt(end + Integer.BYTES) != crc(address, bytes - Integer.BYTES)) {
      throw new IllegalArgumentException("it is damaged, as its checksum is wrong");
    }
    try {
      return parse(address + START_BYTES, end);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("it is damaged, as " + e.getMessage(), e);
    }
  }

  private static StateImage parse(long start, long end) {
    int length = Memory.getInt(start - Integer.BYTES);
    if (length < 0 || padded(length) > end - start) {
      throw new IllegalArgumentException("its header goes past its end");
    }
    byte[] json = new byte[length];
    Memory.copyToArray(start, json, 0, length);
    Header header = Header.parse(json);
    List<Chunk> chunks = new ArrayList<>();
    for (long at = start + padded(length); at < end; at += chunks.getLast().bytes()) {
      chunks.add(Chunk.at(at, end - at, header));
    }
    return new StateImage(header, chunks);
  }

  static long padded(int bytes) {
    return Math.ceilDiv((long) bytes, Long.BYTES) * Long.BYTES;
  }

  private static int crc(long address, long bytes) {
    CRC32C crc = new CRC32C();
    for (long done = 0; done < bytes; done += CRC_STEP) {
      crc.update(Memory.buffer(address + done, (int) Math.min(CRC_STEP, bytes - done)));
    }
    return (int) crc.getValue();
  }

  /** One NF's part, under that NF's own names. */
  StateImage partOf(Place place) {
    if (!place.isInChain()) {
      return this;
    }
    String prefix = place.prefix();
    List<TableShape> tables = new ArrayList<>();
    List<Chunk> own = new ArrayList<>();
    for (int i = 0; i < header.tables().size(); i++) {
      TableShape table = header.tables().get(i);
      if (table.name().startsWith(prefix)) {
        chunksOf(i)
            .forEach(
                each ->
                    own.add(
                        new Chunk(tables.size(), each.firstRow(), each.rows(), each.rowBytes())));
        tables.add(table.named(table.name().substring(prefix.length())));
      }
    }
    List<Header.Ref> refs =
        header.refs().stream()
            .filter(ref -> ref.name().startsWith(prefix))
            .map(ref -> ref.named(ref.name().substring(prefix.length())))
            .toList();
    Leftovers leftovers = header.leftovers().stages().getOrDefault(place.stage(), Leftovers.NONE);
    return new StateImage(
        new Header(header.nf(), header.savedNanos(), tables, refs, leftovers), own);
  }

  /** Takes a table's position in the header. */
  public List<Chunk> chunksOf(int table) {
    return chunks.stream().filter(chunk -> chunk.table() == table).toList();
  }

  public long rowsOf(int table) {
    return chunksOf(table).stream().mapToLong(Chunk::rows).sum();
  }
}

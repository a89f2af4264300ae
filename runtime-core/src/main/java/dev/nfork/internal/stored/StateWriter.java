package dev.nfork.internal.stored;

import dev.nfork.internal.worker.Crew;
import dev.nfork.internal.worker.Leftovers;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.Consumer;
import java.util.zip.CRC32C;

/** Writes a run's state, in the format that {@link StateImage} reads. */
public final class StateWriter {
  private final Consumer<ByteBuffer> out;
  private final CRC32C crc = new CRC32C();

  private StateWriter(Consumer<ByteBuffer> out) {
    this.out = out;
  }

  /** Nothing may change the state meanwhile. A buffer is valid only during its call. */
  public static void write(Crew crew, Consumer<ByteBuffer> out) {
    write(crew, Leftovers.of(crew), out);
  }

  /**
   * The same while packets flow, which gives no consistent state. It has the JIT compile this code,
   * and the kernel give the memory, that a pause would otherwise wait for.
   */
  public static void rehearse(Crew crew, Consumer<ByteBuffer> out) {
    write(crew, Leftovers.NONE, out);
  }

  static void write(Crew crew, Leftovers leftovers, Consumer<ByteBuffer> out) {
    Inventory tables = new Inventory(crew);
    byte[] header = tables.header(Refs::saved, leftovers).toJson();
    StateWriter writer = new StateWriter(out);
    writer.put(
        buffer(StateImage.START_BYTES + (int) StateImage.padded(header.length))
            .put(StateImage.MAGIC)
            .putInt(StateImage.VERSION)
            .putInt(header.length)
            .put(header)
            .clear());
    for (int i = 0; i < tables.items().size(); i++) {
      tables.copy(i, writer::put);
    }
    writer.put(buffer(Integer.BYTES).putInt(0, StateImage.END_MARK));
    out.accept(buffer(Integer.BYTES).putInt(0, (int) writer.crc.getValue()));
  }

  private static ByteBuffer buffer(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private void put(ByteBuffer bytes) {
    crc.update(bytes);
    out.accept(bytes.rewind());
  }
}

package dev.nfork.internal.stored;

import dev.nfork.internal.tables.Table;
import dev.nfork.internal.tables.TableShape;
import dev.nfork.internal.worker.Crew;
import dev.nfork.internal.worker.Leftovers;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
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
    List<Table> tables = crew.tables();
    Refs refs = new Refs(crew.plan().program());
    byte[] header = headerOf(crew, tables, refs.saved(crew.shared()), leftovers).toJson();
    StateWriter writer = new StateWriter(out);
    writer.put(
        buffer(StateImage.START_BYTES + (int) StateImage.padded(header.length))
            .put(StateImage.MAGIC)
            .putInt(StateImage.VERSION)
            .putInt(header.length)
            .put(header)
            .clear());
    for (int i = 0; i < tables.size(); i++) {
      Chunks.of(i, tables.get(i), crew, writer::put);
    }
    writer.put(buffer(Integer.BYTES).putInt(0, StateImage.END_MARK));
    out.accept(buffer(Integer.BYTES).putInt(0, (int) writer.crc.getValue()));
  }

  /** The tables come first, in order, and then each {@code SharedRef}. */
  public static Header headerOf(
      Crew crew, List<Table> tables, List<Header.Ref> refs, Leftovers leftovers) {
    Stream<TableShape> ofRefs =
        crew.shared().heapValues().stream()
            .map(ref -> TableShape.indexed(ref.name(), TableShape.Kind.REF, 1, 0, List.of()));
    return new Header(
        crew.plan().program().declaration().name(),
        crew.nowNanos(),
        Stream.concat(tables.stream().map(Table::shape), ofRefs).toList(),
        refs,
        leftovers);
  }

  private static ByteBuffer buffer(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private void put(ByteBuffer bytes) {
    crc.update(bytes);
    out.accept(bytes.rewind());
  }
}

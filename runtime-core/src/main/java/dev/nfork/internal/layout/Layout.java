package dev.nfork.internal.layout;

import dev.nfork.internal.holder.Holder;
import java.util.List;

/**
 * Copies one state class's fields to and from memory. The processor writes a subclass per class.
 * Addresses are multiples of 8.
 */
public abstract class Layout<V> {
  /** For a record, or a packet set, with no value. */
  public static final Layout<Object> NONE =
      new Layout<>(0) {
        @Override
        public Object create() {
          return new Object();
        }

        @Override
        public void load(Object value, long address) {}

        @Override
        public void store(Object value, long address) {}

        @Override
        public boolean differs(Object value, long address) {
          return false;
        }
      };

  private final int bytes;

  /** Takes the size of the fields, without the {@link #holders}. */
  protected Layout(int bytes) {
    this.bytes = bytes;
  }

  final int bytes() {
    return bytes;
  }

  /** A new instance. */
  public abstract V create();

  /**
   * Sets the fields from memory. The caller discards a copy that raced with a writer, but this must
   * not fail on one: each field is read with one aligned load, so it holds some value once stored.
   */
  public abstract void load(V value, long address);

  /** Writes the fields to memory. */
  public abstract void store(V value, long address);

  /** Whether {@link #store} would change memory. */
  public abstract boolean differs(V value, long address);

  /** The value's byte and array holders, in a fixed order. The runtime lays these out. */
  public List<Holder> holders(V value) {
    return List.of();
  }

  /**
   * Describes the fields. The last are the {@link #holders}, in order, with no place or size yet.
   */
  public List<Column> columns() {
    return List.of();
  }
}

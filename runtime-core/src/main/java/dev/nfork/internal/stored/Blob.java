package dev.nfork.internal.stored;

import dev.nfork.internal.memory.FreeMemory;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.text.Quantities;
import dev.nfork.internal.text.UsageException;
import java.nio.ByteBuffer;
import java.util.function.Consumer;

/** A growing run of bytes off the heap. Once emptied, it is refilled without a page fault. */
public final class Blob implements AutoCloseable {
  private static final long LEAST_BYTES = 1 << 20;

  private OffHeap memory = new OffHeap();
  private long address;
  private long capacity;
  private long size;

  public long address() {
    return address;
  }

  public long size() {
    return size;
  }

  public void clear() {
    truncate(0);
  }

  /** Keeps only its first bytes. */
  public void truncate(long bytes) {
    size = bytes;
  }

  public void append(ByteBuffer bytes) {
    extend(bytes.remaining()).put(bytes);
  }

  /**
   * Adds bytes for the caller to fill.
   *
   * @throws UsageException if the machine has no memory for them
   */
  public ByteBuffer extend(int bytes) {
    return Memory.buffer(claim(bytes), bytes);
  }

  /** The same, with no garbage. The address holds until it next grows. */
  public long claim(long bytes) {
    long start = room(bytes);
    size += bytes;
    return start;
  }

  /** Where the next so many bytes will be, without adding them. */
  public long room(long bytes) {
    if (size + bytes > capacity) {
      grow(Math.max(LEAST_BYTES, 2 * (size + bytes)));
    }
    return address + size;
  }

  /** Removes its first bytes. */
  public void drop(long bytes) {
    size -= bytes;
    Memory.copy(address + bytes, address, size);
  }

  private void grow(long wanted) {
    FreeMemory free = wanted > 16 * LEAST_BYTES ? FreeMemory.now() : null;
    if (free != null && free.bytes() < wanted) {
      throw new UsageException(
          "a copy of the state needs over %s, but only %s of memory is free %s"
              .formatted(Quantities.bytes(wanted), Quantities.bytes(free.bytes()), free.where()));
    }
    OffHeap larger = new OffHeap();
    long moved = larger.reserve(wanted);
    Memory.copy(address, moved, size);
    memory.close();
    memory = larger;
    address = moved;
    capacity = wanted;
  }

  /** Gives out the bytes in pieces. */
  public void writeTo(Consumer<ByteBuffer> out) {
    for (long done = 0; done < size; done += LEAST_BYTES) {
      out.accept(Memory.buffer(address + done, (int) Math.min(LEAST_BYTES, size - done)));
    }
  }

  public StateImage image() {
    return StateImage.at(address, size);
  }

  @Override
  public void close() {
    memory.close();
  }
}

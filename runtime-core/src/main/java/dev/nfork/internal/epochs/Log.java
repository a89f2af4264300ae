package dev.nfork.internal.epochs;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.settings.Settings;
import org.jspecify.annotations.Nullable;

/**
 * What one writer has noted in one epoch. The writer adds to it while the epoch is open, and the
 * collector reads and clears it once that has closed.
 */
final class Log {
  /** In place of an address. */
  static final long NO_ROOM = 0;

  // The words of its first cache line, which no other writer shares.
  private static final int END = 0;
  private static final int OVERFLOWED = 8;

  private final long head;
  private final long limit;

  /** The last that the writer put in force, or null. */
  @Nullable Settings settings;

  /** Takes whole cache lines. */
  Log(long address, long bytes) {
    head = address;
    limit = address + bytes;
    clear();
  }

  /** The address of a new cell, or {@link #NO_ROOM}. */
  long add(int bytes) {
    long cell = end();
    if (cell + bytes > limit) {
      Memory.putLong(head + OVERFLOWED, 1);
      return NO_ROOM;
    }
    Memory.putLong(head + END, cell + bytes);
    return cell;
  }

  long start() {
    return head + Memory.LINE_BYTES;
  }

  long end() {
    return Memory.getLong(head + END);
  }

  boolean hasOverflowed() {
    return Memory.getLong(head + OVERFLOWED) != 0;
  }

  void clear() {
    Memory.putLong(head + END, start());
    Memory.putLong(head + OVERFLOWED, 0);
    settings = null;
  }
}

package dev.nfork.internal.tx;

import dev.nfork.internal.layout.StateType;
import dev.nfork.internal.memory.Blocks;
import dev.nfork.internal.memory.Memory;
import java.lang.invoke.VarHandle;

/**
 * Records that all cores share. Each is a version word, header words that belong to the structure,
 * and a value. All start as zeros.
 *
 * @param base the address of record 0
 * @param stride the bytes from one record to the next
 */
public record RecordArray(long base, int count, int stride, int headerWords) {
  /**
   * Records on cache lines of their own, so that writing one never slows the readers of another.
   */
  public static RecordArray allocate(Blocks memory, int count, int headerWords, int valueBytes) {
    int stride = Math.toIntExact(Memory.wholeLines((1L + headerWords) * Long.BYTES + valueBytes));
    return new RecordArray(memory.allocate((long) count * stride), count, stride, headerWords);
  }

  /** Records of up to three words, two to a cache line. */
  public static RecordArray allocateSmall(Blocks memory, int count, int headerWords) {
    int stride = Memory.LINE_BYTES / 2;
    return new RecordArray(memory.allocate((long) count * stride), count, stride, headerWords);
  }

  /** Records that each start as a new value. */
  public static RecordArray ofValues(Blocks memory, int count, StateType<?> type) {
    int half = Memory.LINE_BYTES / 2;
    // Among so many, two cores seldom want the two halves of one line.
    RecordArray array =
        count >= 1 << 15 && Long.BYTES + type.bytes() <= half
            ? allocateSmall(memory, count, 0)
            : allocate(memory, count, 0, type.bytes());
    for (int i = 0; i < count && !type.startsAsZeros(); i++) {
      type.initialise(array.address(i) + array.valueOffset());
    }
    return array;
  }

  /** Sets a header word, before any worker runs. */
  public void initialiseWord(int index, int word, long value) {
    Memory.putLong(address(index) + wordOffset(word), value);
  }

  /** Where a header word is, for a hint that is read outside any transaction. */
  public long addressOfWord(int index, int word) {
    return address(index) + wordOffset(word);
  }

  /**
   * For the simulator: gives an unlocked record a new version, as a commit of the same values by a
   * core outside the run would.
   */
  public static void rewriteAsStranger(long address, long commitNumber) {
    if ((Memory.getLong(address) & (VersionWord.LOCKED | VersionWord.PINNED)) == 0) {
      Memory.putLong(
          address,
          VersionWord.initial(VersionWord.MAX_CORES - 1) + commitNumber * VersionWord.NEXT_COMMIT);
    }
  }

  /** A header word as memory has it now. */
  public long peekWord(int index, int word) {
    return Memory.getLong(addressOfWord(index, word));
  }

  /** Copies words of a record as one commit left them. Any thread may, in no transaction. */
  public void copyCommitted(int index, int firstWord, long target, int bytes) {
    long address = address(index);
    long version;
    do {
      version = VersionWord.awaitUnlocked(address);
      Memory.copyWords(address + wordOffset(firstWord), target, bytes);
      VarHandle.loadLoadFence();
    } while ((Memory.getLongVolatile(address) & ~VersionWord.PINNED) != version);
  }

  /** Zeroes some records but for their versions, before any worker runs. Unused pages stay so. */
  public void clear(int from, int to) {
    for (int index = from; index < to; index++) {
      if (!Memory.isZero(address(index) + Long.BYTES, stride - Long.BYTES)) {
        Memory.zero(address(index) + Long.BYTES, stride - Long.BYTES);
      }
    }
  }

  /** A copy of all of a record but its version word. */
  public byte[] contents(int index) {
    byte[] bytes = new byte[stride - Long.BYTES];
    Memory.copyToArray(address(index) + Long.BYTES, bytes, 0, bytes.length);
    return bytes;
  }

  /** The first record whose contents differ from those in an array of the same shape, or -1. */
  public int firstDifference(RecordArray other) {
    for (int index = 0; index < count; index++) {
      for (int offset = Long.BYTES; offset < stride; offset += Long.BYTES) {
        if (Memory.getLong(address(index) + offset)
            != Memory.getLong(other.address(index) + offset)) {
          return index;
        }
      }
    }
    return -1;
  }

  public long address(int index) {
    return base + (long) index * stride;
  }

  int valueOffset() {
    return wordOffset(headerWords);
  }

  static int wordOffset(int word) {
    return (1 + word) * Long.BYTES;
  }
}

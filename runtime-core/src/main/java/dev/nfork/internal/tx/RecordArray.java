package dev.nfork.internal.tx;

import dev.nfork.internal.layout.StateType;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;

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
  public static RecordArray allocate(OffHeap memory, int count, int headerWords, int valueBytes) {
    int stride = Math.toIntExact(Memory.wholeLines((1L + headerWords) * Long.BYTES + valueBytes));
    return new RecordArray(memory.allocate((long) count * stride), count, stride, headerWords);
  }

  /** Records of up to three header words and no value, two to a cache line. */
  public static RecordArray allocateSmall(OffHeap memory, int count, int headerWords) {
    int stride = Memory.LINE_BYTES / 2;
    return new RecordArray(memory.allocate((long) count * stride), count, stride, headerWords);
  }

  /** Records that each start as a new value. */
  public static RecordArray ofValues(OffHeap memory, int count, StateType<?> type) {
    RecordArray array = allocate(memory, count, 0, type.bytes());
    for (int i = 0; i < count; i++) {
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

  long address(int index) {
    return base + (long) index * stride;
  }

  int valueOffset() {
    return wordOffset(headerWords);
  }

  static int wordOffset(int word) {
    return (1 + word) * Long.BYTES;
  }
}

package dev.nfork.internal.oracle;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.tx.Diagnosis;
import dev.nfork.internal.tx.RecordArray;
import dev.nfork.internal.tx.RecordSet;
import dev.nfork.internal.tx.Transaction;
import java.util.Arrays;
import java.util.List;

/** All of one record but its version, in the transaction's record set at position {@code set}. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record Contents(int set, int index, byte[] bytes) {
  static Contents at(long address, Transaction transaction) {
    List<RecordSet<?>> sets = transaction.recordSets();
    for (int set = 0; set < sets.size(); set++) {
      RecordArray array = sets.get(set).array;
      if (address >= array.base() && address < array.address(array.count())) {
        int index = (int) ((address - array.base()) / array.stride());
        return new Contents(set, index, array.contents(index));
      }
    }
    throw new IllegalArgumentException("no record is at " + address);
  }

  boolean isIn(Transaction other) {
    return Arrays.equals(bytes, other.recordSets().get(set).array.contents(index));
  }

  void putIn(Transaction other) {
    Memory.copyFromArray(
        bytes, 0, other.recordSets().get(set).array.addressOfWord(index, 0), bytes.length);
  }

  String describeIn(Transaction transaction) {
    Diagnosis names = transaction.recordSets().get(set).diagnosis();
    return names.keyOf().apply(index) + " of " + names.state();
  }
}

package dev.nfork.internal.sim;

import dev.nfork.internal.tx.RecordArray;
import dev.nfork.internal.tx.RecordSet;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Which addresses are in shared records. */
final class SharedRanges {
  private final RecordArray[] arrays;
  private final long[] starts;

  SharedRanges(List<RecordSet<?>> sets) {
    arrays =
        sets.stream()
            .map(set -> set.array)
            .sorted(Comparator.comparingLong(RecordArray::base))
            .toArray(RecordArray[]::new);
    starts = Stream.of(arrays).mapToLong(RecordArray::base).toArray();
  }

  /** The address of the record that holds an address, or 0 if that is private. */
  long recordAt(long address) {
    int found = Arrays.binarySearch(starts, address);
    int index = found >= 0 ? found : -found - 2;
    if (index < 0 || address >= arrays[index].address(arrays[index].count())) {
      return 0;
    }
    return address - (address - starts[index]) % arrays[index].stride();
  }
}

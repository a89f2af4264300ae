package dev.nfork.internal.oracle;

import dev.nfork.internal.port.Arrival;
import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.worker.Task;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;

/** One thing that a core did, with its place in the serial order. */
sealed interface Event {
  long ticket();

  int core();

  /** The number of the settings that it saw. All on older settings comes before a change. */
  int edition();

  /** The committed parts from which a stale total was merged, by core. */
  record Merge(long nanos, List<byte[]> parts) {}

  /** A packet, whose buffer let it grow to {@code room} bytes. */
  record Handled(
      long ticket, int core, int edition, long nanos, Arrival arrival, int room, List<Merge> merges)
      implements Event {}

  record Performed(
      long ticket, int core, int edition, long nanos, Task task, int number, List<Merge> merges)
      implements Event {}

  /** The init handler, which is not replayed: the files that it read may have changed. */
  record Initialised(long ticket, int core, InitialState state) implements Event {
    @Override
    public int edition() {
      return 0;
    }
  }

  /** A change of settings, with what its reload handler did. Heap values are by their positions. */
  record Changed(
      long ticket,
      int edition,
      Settings settings,
      List<Contents> read,
      List<Contents> written,
      Map<Integer, Object> heapValues)
      implements Event {
    @Override
    public int core() {
      return 0;
    }
  }

  /** A stale read's copy of one part, from the transaction's record set at position {@code set}. */
  record Copied(long ticket, int core, int edition, int set, int part, ByteBuffer bytes)
      implements Event {}
}

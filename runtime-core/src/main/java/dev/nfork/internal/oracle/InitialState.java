package dev.nfork.internal.oracle;

import dev.nfork.internal.effects.Effects;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.program.HeapValue;
import dev.nfork.internal.tx.RecordArray;
import dev.nfork.internal.tx.RecordSet;
import dev.nfork.internal.worker.Handle;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All that the init handler left, from which a replay starts. */
final class InitialState {
  private final List<Contents> records = new ArrayList<>();
  private final List<@Nullable Object> heapValues = new ArrayList<>();
  private final Effects.Saved effects;

  /** Call it on the core that ran the handler, before any other transaction. */
  InitialState(Handle<?> worker) {
    List<RecordSet<?>> sets = worker.core().transaction().recordSets();
    for (int set = 0; set < sets.size(); set++) {
      RecordArray array = sets.get(set).array;
      for (int index = 0; index < array.count(); index++) {
        // A record starts with its version, which is 0 until a commit writes it.
        if (Memory.getLong(array.address(index)) != 0) {
          records.add(new Contents(set, index, array.contents(index)));
        }
      }
    }
    worker.core().shared().heapValues().forEach(place -> heapValues.add(place.committed()));
    effects = worker.effects().save();
  }

  /** Gives it to the same core of a new run of the same plan. */
  void restoreIn(Handle<?> worker) {
    records.forEach(each -> each.putIn(worker.core().transaction()));
    List<HeapValue> places = worker.core().shared().heapValues();
    for (int i = 0; i < places.size(); i++) {
      places.get(i).restore(heapValues.get(i));
    }
    worker.effects().restore(effects);
  }
}

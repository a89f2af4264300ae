package dev.nfork.internal.structures;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.Context;
import dev.nfork.internal.hash.KeyedHash;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.SharedState;
import dev.nfork.internal.program.StructureDeclaration;
import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.tx.Transaction;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** The cores of a run, all driven from the test's thread. */
final class Cores implements AutoCloseable {
  final List<Core> all = new ArrayList<>();

  private final OffHeap memory = new OffHeap();

  Cores(int count, StructureDeclaration structure) {
    SharedState shared =
        new SharedState(
            new Settings(structure.parameters(), Map.of(), Map.of()),
            count,
            memory,
            KeyedHash.fromSeed(1));
    Context unused =
        (Context)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {Context.class},
                (_, method, _) -> {
                  throw new AssertionError(method);
                });
    for (int index = 0; index < count; index++) {
      all.add(new Core(index, shared, new Transaction(index, shared.turn(), 4096, memory), unused));
    }
  }

  /** Runs a transaction, which must commit. */
  <T> T on(int core, long nowNanos, Supplier<T> body) {
    Transaction transaction = all.get(core).transaction();
    transaction.setNowNanos(nowNanos);
    T result = body.get();
    assertThat(transaction.commit()).isTrue();
    return result;
  }

  @Override
  public void close() {
    memory.close();
  }
}

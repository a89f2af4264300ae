package dev.nfork.internal.program;

import dev.nfork.internal.hash.KeyedHash;
import dev.nfork.internal.memory.Blocks;
import dev.nfork.internal.memory.FreeMemory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.settings.Secrets;
import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.tx.Turn;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;

/** What all the cores of one run have in common. */
public final class SharedState {
  private final int cores;
  private final OffHeap memory;
  private final KeyedHash hash;
  private final MemoryBudget budget;
  private final Turn turn;
  private final Secrets secrets;
  private final Map<String, Object> parts = new TreeMap<>();

  public SharedState(Settings settings, int cores, OffHeap memory, KeyedHash hash) {
    turn = new Turn(settings);
    secrets = new Secrets(settings);
    this.cores = cores;
    this.memory = memory;
    this.hash = hash;
    budget = new MemoryBudget(settings, FreeMemory::now);
  }

  /** The latest. */
  public Settings settings() {
    return turn.edition().settings();
  }

  public Secrets secrets() {
    return secrets;
  }

  public int cores() {
    return cores;
  }

  /** For what no capacity sizes. */
  public OffHeap memory() {
    return memory;
  }

  public MemoryBudget budget() {
    return budget;
  }

  /** Memory that counts towards a structure's part of the {@link #budget}. */
  public Blocks memoryFor(String structure) {
    return memoryFor(structure, List.of());
  }

  /** The same, for values whose size these settings give. */
  public Blocks memoryFor(String structure, List<String> entrySettings) {
    return bytes -> {
      budget.claim(structure, bytes, entrySettings);
      return memory.allocate(bytes);
    };
  }

  /** The hash for this run's tables. */
  public KeyedHash hash() {
    return hash;
  }

  public Turn turn() {
    return turn;
  }

  /** In the order of their names. */
  public synchronized List<HeapValue> heapValues() {
    return parts.values().stream()
        .filter(HeapValue.class::isInstance)
        .map(HeapValue.class::cast)
        .toList();
  }

  /** A structure's shared part, made by whichever core first asks for it. */
  public synchronized <T> T part(String name, Class<T> type, Supplier<T> maker) {
    return type.cast(parts.computeIfAbsent(name, _ -> maker.get()));
  }
}

package dev.nfork.internal.program;

import dev.nfork.Context;
import dev.nfork.internal.layout.Layout;
import dev.nfork.internal.layout.StateType;
import dev.nfork.internal.settings.Parameter;
import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.tables.Table;
import dev.nfork.internal.tx.Transaction;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What one core's instance of an NF, and its structures, are made with. */
public final class Core {
  private final int index;
  private final Place place;
  private final SharedState shared;
  private final Transaction transaction;
  private final Context context;
  private final List<Timer> timers = new ArrayList<>();
  private final List<Table.Shared> tables = new ArrayList<>();
  private final List<Prefetcher> prefetchers = new ArrayList<>();
  private boolean readsExactly;
  private StaleReads staleReads = StaleReads.UNOBSERVED;
  private HeapValue.@Nullable Listener heapValues;

  public Core(int index, SharedState shared, Transaction transaction, Context context) {
    this(index, Place.ALONE, shared, transaction, context);
  }

  public Core(
      int index, Place place, SharedState shared, Transaction transaction, Context context) {
    this.index = index;
    this.place = place;
    this.shared = shared;
    this.transaction = transaction;
    this.context = context;
  }

  public int index() {
    return index;
  }

  public Place place() {
    return place;
  }

  public SharedState shared() {
    return shared;
  }

  /** Those that this core's handlers see. */
  public Settings settings() {
    return transaction.settings.current();
  }

  /** Calls back now, and on this core's thread whenever it takes up new settings. */
  public void follow(Consumer<Settings> follower) {
    transaction.settings.follow(follower);
  }

  public <T> Live<T> live(Parameter<T> parameter) {
    Live<T> live = new Live<>();
    follow(latest -> live.set(latest.get(parameter)));
    return live;
  }

  public Transaction transaction() {
    return transaction;
  }

  /** For callbacks. */
  public Context context() {
    return context;
  }

  public <V> StateType<V> stateType(Layout<V> layout) {
    return new StateType<>(layout, shared.settings(), shared.memory());
  }

  /** Asks the worker to run a timer. Call it while the NF's instance is being made. */
  public void addTimer(Timer timer) {
    timers.add(timer);
  }

  /** Makes a structure known to whatever shows, saves or restores it. */
  public void addTable(Table.Shared table) {
    tables.add(table);
  }

  public List<Table.Shared> tables() {
    return List.copyOf(tables);
  }

  public List<Timer> timers() {
    return List.copyOf(timers);
  }

  /** As {@link #addTimer}. */
  public void addPrefetcher(Prefetcher added) {
    prefetchers.add(added);
  }

  /** All of them. */
  public Prefetcher prefetcher() {
    Prefetcher[] all = prefetchers.toArray(Prefetcher[]::new);
    return () -> {
      for (Prefetcher each : all) {
        each.warm();
      }
    };
  }

  /** Whether no read may be stale: in the exit handler, and off the workers. */
  public boolean readsExactly() {
    return readsExactly;
  }

  public void readExactly() {
    readsExactly = true;
  }

  public StaleReads staleReads() {
    return staleReads;
  }

  public void observeStaleReads(StaleReads observer) {
    staleReads = observer;
  }

  /** Null in an ordinary run. */
  public HeapValue.@Nullable Listener heapValueListener() {
    return heapValues;
  }

  /** Call it before the NF's instance is made. All cores of a run have the same listener. */
  public void observeHeapValues(HeapValue.Listener listener) {
    heapValues = listener;
  }
}

package dev.nfork.internal.check.flow;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The {@link Thing}s that one reference may point to. An empty set is null, and never a lost track.
 * Sets only grow, and tell their watchers through a queue, so the walk ends when that is empty.
 */
public final class Values implements Consumer<Thing>, Runnable {
  private static final class Watcher {
    final Consumer<Thing> consumer;
    int told;

    Watcher(Consumer<Thing> consumer) {
      this.consumer = consumer;
    }
  }

  /** A primitive, or null. */
  public static final Values NONE = new Values(null);

  /** The same, for a call's last argument that is written as {@code false} or 0. */
  public static final Values FALSE = new Values(null);

  /** Null in those two, which never grow. */
  private final @Nullable Work work;

  private final List<Thing> things = new ArrayList<>();
  private final List<Watcher> watchers = new ArrayList<>();

  /** The things, and the sets that this one flows to. */
  private final Set<Object> known = new HashSet<>();

  private boolean queued;

  // All strings are one thing, so these tell where a string comes from.
  private @Nullable String literal;
  private @Nullable List<Values> sources;

  Values(@Nullable Work work) {
    this.work = work;
  }

  /** Complete only when the walk has ended. */
  public List<Thing> things() {
    return things;
  }

  /** The text, if this is a string constant's. */
  public @Nullable String literal() {
    return literal;
  }

  void setLiteral(String text) {
    literal = text;
  }

  /** All that is assigned to a parameter, or to a variable where paths join; otherwise empty. */
  public List<Values> sources() {
    return sources == null ? List.of() : sources;
  }

  /** For a set that nothing reaches in any other way. */
  void assign(Values source) {
    source.flowTo(this);
    addSource(source);
  }

  void addSource(Values source) {
    if (sources == null) {
      sources = new ArrayList<>(2);
    }
    sources.add(source);
  }

  public boolean contains(Thing thing) {
    return known.contains(thing);
  }

  @Override
  public void accept(Thing thing) {
    Work shared = Objects.requireNonNull(work, "nothing flows to NONE");
    if (known.add(thing)) {
      things.add(thing);
      shared.size++;
      schedule();
    }
  }

  /** Tells a watcher once of each thing, present or to come. */
  public void watch(Consumer<Thing> watcher) {
    if (work != null) {
      watchers.add(new Watcher(watcher));
      work.size++;
      schedule();
    }
  }

  public void flowTo(Values other) {
    if (work != null && known.add(other)) {
      watch(other);
    }
  }

  private void schedule() {
    if (work != null && !queued && !things.isEmpty() && !watchers.isEmpty()) {
      queued = true;
      work.steps.add(this);
    }
  }

  @Override
  public void run() {
    queued = false;
    for (int i = 0; i < watchers.size(); i++) {
      Watcher watcher = watchers.get(i);
      while (watcher.told < things.size()) {
        watcher.consumer.accept(things.get(watcher.told++));
      }
    }
  }
}

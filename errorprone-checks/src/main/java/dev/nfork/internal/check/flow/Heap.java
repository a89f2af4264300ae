package dev.nfork.internal.check.flow;

import dev.nfork.internal.check.code.Names;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes things and sets of them, and moves references into and out of their fields. */
public final class Heap {
  /** Some seconds, and under a gigabyte. It is a count, so that every machine gives one answer. */
  private static final int MOST_SIZE = 6_000_000;

  private final Work work = new Work();
  private final Map<String, Values> singletons = new HashMap<>();
  private final Map<String, Thing> markers = new HashMap<>();
  private final Values everything = values();
  private final Values unknown =
      of(new Thing("java/lang/Object", Thing.Origin.UNKNOWN, null, null));
  private @Nullable Values everythingShared;

  public Values values() {
    work.size++;
    return new Values(work);
  }

  public Values of(Thing thing) {
    Values values = values();
    values.accept(thing);
    return values;
  }

  public Values union(List<Values> all) {
    Values union = values();
    for (Values each : all) {
      each.flowTo(union);
    }
    return union;
  }

  public Thing make(String type, Thing.Origin origin, @Nullable Frame maker) {
    Thing thing = new Thing(type, origin, maker, null);
    everything.accept(thing);
    return thing;
  }

  public Values function(Closure closure, List<Values> captured, Frame maker) {
    Thing thing = new Thing(closure.interfaces().getFirst(), Thing.Origin.FUNCTION, maker, closure);
    everything.accept(thing);
    for (int i = 0; i < captured.size(); i++) {
      captured.get(i).flowTo(field(thing, Slots.of(i)));
    }
    return of(thing);
  }

  /** The one thing that stands for all values, or all lent objects, of a type. */
  public Values singleton(String type, Thing.Origin origin) {
    Values known = singletons.get(type);
    if (known == null) {
      known = of(make(type, origin, null));
      singletons.put(type, known);
    }
    return known;
  }

  /** A string constant. */
  public Values literal(String text) {
    Values string = anyString();
    string.setLiteral(text);
    return string;
  }

  /** A string that a method is given. */
  public Values stringFrom(Values parameter) {
    Values string = anyString();
    string.addSource(parameter);
    return string;
  }

  private Values anyString() {
    return of(singleton(Names.STRING, Thing.Origin.VALUE).things().getFirst());
  }

  /** Stands for no object, but lets a fact flow as references do. */
  public Thing marker(String name) {
    Thing marker = markers.get(name);
    if (marker == null) {
      marker = new Thing(name, Thing.Origin.VALUE, null, null);
      markers.put(name, marker);
    }
    return marker;
  }

  /** A reference that could not be followed. */
  public Values unknown() {
    return unknown;
  }

  /** What an unknown reference may point to: each object is made by some code that is walked. */
  public Values everythingShared() {
    if (everythingShared == null) {
      everythingShared = through(Thing.Access.SHARED, everything);
    }
    return everythingShared;
  }

  public Values field(Thing thing, String name) {
    Values field = thing.fields.get(name);
    if (field == null) {
      field = values();
      thing.fields.put(name, field);
    }
    return field;
  }

  public Values through(Thing.Access access, Values source) {
    Values seen = values();
    source.watch(thing -> seen.accept(thing.through(access)));
    return seen;
  }

  public void load(Thing base, String name, Values target) {
    if (base.origin == Thing.Origin.UNKNOWN) {
      target.accept(base);
    } else if (base.access == Thing.Access.OWN) {
      field(base, name).flowTo(target);
    } else if (base.origin != Thing.Origin.VALUE) {
      field(base, name).watch(thing -> target.accept(thing.through(base.access)));
    }
  }

  public Values load(Values base, String name) {
    Values loaded = values();
    base.watch(thing -> load(thing, name, loaded));
    return loaded;
  }

  /** A store to anything but an own thing is refused by the walk, and so goes nowhere. */
  public void store(Values base, String name, Values value) {
    base.watch(
        thing -> {
          if (thing.access == Thing.Access.OWN) {
            value.flowTo(field(thing, name));
          }
        });
  }

  /** Stores an element, so that it also reaches what a view is backed by. */
  public void storeElement(Values base, String slot, Values value) {
    store(base, slot, value);
    store(base, Slots.written(slot), value);
  }

  /** Some things, with all that they are views of. */
  public Values withBacking(Values things) {
    Values all = values();
    things.flowTo(all);
    all.watch(thing -> load(thing, Slots.BACKING, all));
    return all;
  }

  public void later(Runnable step) {
    work.steps.add(step);
  }

  /** Works until no set grows. Returns false if it gave up instead. */
  public boolean solve() {
    while (!work.steps.isEmpty() && work.size < MOST_SIZE) {
      work.steps.remove().run();
    }
    return work.steps.isEmpty();
  }
}

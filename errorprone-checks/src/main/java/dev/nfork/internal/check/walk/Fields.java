package dev.nfork.internal.check.walk;

import dev.nfork.internal.check.code.Classes;
import dev.nfork.internal.check.code.Names;
import dev.nfork.internal.check.finding.Site;
import dev.nfork.internal.check.flow.Caller;
import dev.nfork.internal.check.flow.Phase;
import dev.nfork.internal.check.flow.Thing;
import dev.nfork.internal.check.flow.Values;
import java.lang.classfile.ClassModel;
import java.lang.classfile.FieldModel;
import java.lang.classfile.constantpool.FieldRefEntry;
import java.lang.reflect.AccessFlag;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads and writes of fields. A static field is writable only while its own class initialises. */
final class Fields {
  private final Walk walk;
  private final Map<String, Values> statics = new HashMap<>();
  private final Map<String, Site> firstReads = new HashMap<>();
  private final Map<String, Consumer<Site>> waiting = new HashMap<>();

  Fields(Walk walk) {
    this.walk = walk;
  }

  Values getStatic(FieldRefEntry reference, Caller from) {
    String name = from.subject();
    if (!walk.isVisible(reference.owner().asInternalName(), from.site(), name)) {
      return Values.NONE;
    }
    FieldModel field = resolve(reference, from);
    if (field == null) {
      return walk.library.staticField(reference, from);
    }
    String owner = Classes.nameOf(field.parent());
    walk.allocations.initialise(owner, from.site());
    noteRead(owner + "." + name, from.site());
    if (from.phase().initialised().equals(owner)) {
      return contents(owner + "." + name);
    }
    if (!field.flags().has(AccessFlag.FINAL)) {
      walk.findings.atEnd(() -> walk.findings.mutableField(name, from.site()));
    }
    Values fixed = walk.casts.fixedFor(Names.of(reference.typeSymbol()), from.phase());
    return fixed != null
        ? fixed
        : walk.heap.through(Thing.Access.SHARED, contents(owner + "." + name));
  }

  /** Gives the first place that reads a static field, now or later, if any does. */
  void whenRead(String owner, String name, Consumer<Site> step) {
    String key = owner + "." + name;
    Site reader = firstReads.get(key);
    if (reader != null) {
      step.accept(reader);
    } else {
      waiting.merge(key, step, Consumer::andThen);
    }
  }

  private void noteRead(String key, Site site) {
    firstReads.putIfAbsent(key, site);
    Consumer<Site> step = waiting.remove(key);
    if (step != null) {
      step.accept(site);
    }
  }

  void putStatic(FieldRefEntry reference, Values value, Caller from) {
    FieldModel field = resolve(reference, from);
    if (field != null && from.phase().initialised().equals(Classes.nameOf(field.parent()))) {
      value.flowTo(contents(from.phase().initialised() + "." + from.subject()));
    } else {
      walk.findings.atEnd(() -> walk.findings.sharedWrite(value, from.site(), from.subject()));
    }
  }

  Values get(FieldRefEntry reference, Values base, Caller from) {
    String owner = reference.owner().asInternalName();
    FieldModel field = resolve(reference, from);
    if (field == null) {
      return walk.library.instanceField(reference, from);
    }
    if (!field.flags().has(AccessFlag.FINAL)
        && (walk.provided.isOfNf(owner)
            || walk.provided.isStructure(owner)
            || walk.classes.userEnum(owner) != null)) {
      walk.findings.atEnd(() -> refuseIfShared(base, from));
    }
    refuseIfLogged(base, from);
    String type = Names.of(reference.typeSymbol());
    Values fixed = walk.casts.fixedFor(type, from.phase());
    return fixed != null
        ? fixed
        : walk.casts.cast(walk.heap.load(base, from.subject()), type, from.phase());
  }

  /** Code that no handler reaches, such as a setter that a test calls, could still write these. */
  private void refuseIfShared(Values base, Caller from) {
    for (Thing thing : base.things()) {
      if (thing.access == Thing.Access.SHARED) {
        walk.findings.mutableField(from.subject(), from.site());
      }
    }
  }

  private void refuseIfLogged(Values base, Caller from) {
    if (from.phase().kind() == Phase.Kind.LOGGED) {
      base.watch(
          thing -> {
            if (thing.isBorrowed()) {
              walk.findings.usedWhenLogged(thing.type, from.site(), from.subject());
            }
          });
    }
  }

  void put(FieldRefEntry reference, Values base, Values value, Caller from) {
    if (resolve(reference, from) == null) {
      var _ = walk.library.instanceField(reference, from);
    }
    refuseIfLogged(base, from);
    walk.heap.store(base, from.subject(), value);
    walk.writes.assign(base, value, from);
  }

  Values constantsOf(ClassModel model) {
    String type = model.thisClass().asInternalName();
    Values constants = statics.get(type);
    if (constants == null) {
      constants = contents(type);
      walk.allocations.initialise(type, null);
      for (FieldModel field : model.fields()) {
        if (field.flags().has(AccessFlag.ENUM)) {
          Values constant = contents(type + "." + field.fieldName().stringValue());
          walk.heap.through(Thing.Access.SHARED, constant).flowTo(constants);
        }
      }
    }
    return constants;
  }

  private @Nullable FieldModel resolve(FieldRefEntry reference, Caller from) {
    FieldModel field = walk.classes.field(reference.owner().asInternalName(), from.subject());
    if (field != null && field.flags().has(AccessFlag.VOLATILE)) {
      walk.findings.volatileField(from.subject(), from.site());
    }
    return field;
  }

  private Values contents(String key) {
    Values contents = statics.get(key);
    if (contents == null) {
      contents = walk.heap.values();
      statics.put(key, contents);
    }
    return contents;
  }
}

package dev.nfork.internal.check.walk;

import dev.nfork.internal.check.code.Names;
import dev.nfork.internal.check.finding.Rule;
import dev.nfork.internal.check.finding.Site;
import dev.nfork.internal.check.flow.Caller;
import dev.nfork.internal.check.flow.Frame;
import dev.nfork.internal.check.flow.Phase;
import dev.nfork.internal.check.flow.Slots;
import dev.nfork.internal.check.flow.Thing;
import dev.nfork.internal.check.flow.Values;
import dev.nfork.internal.check.library.AllowList;
import dev.nfork.internal.check.library.Flag;
import java.lang.classfile.ClassModel;
import java.lang.classfile.FieldModel;
import java.lang.classfile.MethodModel;
import java.lang.constant.ConstantDescs;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes things, and runs the static initialisers that making or naming them sets off. */
final class Allocations {
  /** What a library object or an array holds, and so what its clone does. */
  private static final List<String> COPIED =
      List.of(Slots.ELEMENTS, Slots.SECOND, Slots.KEPT, Slots.TRAITS);

  private final Walk walk;
  private final Set<String> initialised = new HashSet<>();

  Allocations(Walk walk) {
    this.walk = walk;
  }

  /** Runs a class's static initialiser, and those of its supertypes. */
  void initialise(String type, @Nullable Site site) {
    if (site != null) {
      walk.blame.noteUse(type, site);
    }
    if (initialised.contains(type)) {
      return;
    }
    for (ClassModel model : walk.classes.userHierarchy(type)) {
      String name = model.thisClass().asInternalName();
      if (initialised.add(name)) {
        for (MethodModel method : model.methods()) {
          if (method.methodName().equalsString(Names.INITIALISER)) {
            Caller from =
                walk.runtime(
                    new Phase(Phase.Kind.STATIC, name, /* quiet= */ false),
                    Site.in(model, Names.INITIALISER, 0, null));
            var _ =
                walk.calls.enter(method, List.of(), site == null ? from : from.shownAt(site, ""));
          }
        }
      }
    }
  }

  /** The objects that one {@code new} makes. */
  Values make(String type, Frame maker, Site site) {
    if (AllowList.classIs(type, Flag.VALUE)) {
      return walk.casts.value(type);
    }
    return walk.heap.of(
        walk.classes.isLibrary(type)
            ? walk.heap.make(type, Thing.Origin.CONTAINER, maker)
            : makeUsers(type, Thing.Origin.USER, maker, site));
  }

  Thing makeUsers(String type, Thing.Origin origin, @Nullable Frame maker, Site site) {
    admit(type, site);
    if (walk.methods.find(type, "finalize", ConstantDescs.MTD_void) != null) {
      walk.findings.add(
          Rule.CONCURRENCY,
          site,
          Names.simple(type),
          "Handler code cannot make an object with a finalize() method, which would run on another"
              + " thread. Remove that method.");
    }
    return walk.heap.make(type, origin, maker);
  }

  /** For a class of the user's, or a lambda's interface, of which an object is being made. */
  void admit(String type, Site site) {
    initialise(type, site);
    for (String parent : walk.classes.hierarchy(type)) {
      if (AllowList.classIs(parent, Flag.LENT)) {
        walk.findings.add(
            Rule.ESCAPE,
            site,
            Names.simple(type),
            "Handler code cannot implement "
                + Names.simple(parent)
                + ": the runtime relies on its own implementation. Pass on the one that the"
                + " handler is given.");
      } else if (AllowList.classIs(parent, Flag.VALUE)) {
        walk.findings.add(
            Rule.UNCHECKED,
            site,
            Names.simple(type),
            "Handler code cannot make its own kind of "
                + Names.simple(parent)
                + ", since every one counts as immutable. Keep one in a field of a record.");
      }
    }
  }

  /** Takes the array's descriptor, and how many of its dimensions are made. */
  Values makeArray(String type, int dimensions, Frame maker) {
    Thing array = walk.heap.make(type, Thing.Origin.CONTAINER, maker);
    if (dimensions > 1) {
      makeArray(type.substring(1), dimensions - 1, maker)
          .flowTo(walk.heap.field(array, Slots.ELEMENTS));
    }
    return walk.heap.of(array);
  }

  /** A class literal, from which the library can get an enum's constants. */
  Values classOf(String type, Frame maker) {
    Thing literal = walk.heap.make(Names.CLASS, Thing.Origin.LIBRARY, maker);
    if (walk.classes.isA(type, "java/lang/Enum")) {
      constantsOf(type).flowTo(walk.heap.field(literal, Slots.ELEMENTS));
    }
    return walk.heap.of(literal);
  }

  /** All the constants of an enum, the user's or the library's. */
  Values constantsOf(String type) {
    ClassModel model = walk.classes.userEnum(type);
    return model != null
        ? walk.fields.constantsOf(model)
        : AllowList.classIs(type, Flag.VALUE) ? walk.casts.value(type) : walk.heap.unknown();
  }

  /** The shallow copies that one call of {@code clone} makes: one thing for each class. */
  Values copy(Values originals, Frame maker) {
    Map<String, Thing> byType = new HashMap<>();
    Values copies = walk.heap.values();
    originals.watch(
        original -> {
          if (original.origin == Thing.Origin.UNKNOWN) {
            copies.accept(original);
            return;
          }
          Thing copy = byType.get(original.type);
          if (copy == null) {
            copy = walk.heap.make(original.type, original.origin, maker);
            byType.put(original.type, copy);
          }
          List<String> names = new ArrayList<>(COPIED);
          for (FieldModel field : walk.classes.instanceFields(original.type)) {
            names.add(field.fieldName().stringValue());
          }
          for (String name : names) {
            walk.heap.load(original, name, walk.heap.field(copy, name));
          }
          copies.accept(copy);
        });
    return copies;
  }
}

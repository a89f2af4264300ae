package dev.nfork.internal.check.walk;

import dev.nfork.internal.check.code.Names;
import dev.nfork.internal.check.flow.Closure;
import dev.nfork.internal.check.flow.Phase;
import dev.nfork.internal.check.flow.Slots;
import dev.nfork.internal.check.flow.Thing;
import dev.nfork.internal.check.flow.Values;
import dev.nfork.internal.check.library.AllowList;
import dev.nfork.internal.check.library.Flag;
import java.lang.classfile.ClassModel;
import java.lang.classfile.FieldModel;
import java.lang.constant.ConstantDescs;
import java.lang.constant.MethodTypeDesc;
import java.lang.reflect.AccessFlag;
import java.lang.reflect.Modifier;
import org.jspecify.annotations.Nullable;

/** Which things a reference of some type may point to. */
final class Casts {
  private final Walk walk;

  Casts(Walk walk) {
    this.walk = walk;
  }

  /** The things that pass a cast. All values of a type, or constants of an enum, always do. */
  Values cast(Values source, String type, Phase phase) {
    if (type.equals(Names.OBJECT)) {
      return source;
    }
    Values fixed = fixedFor(type, phase);
    if (fixed != null) {
      return fixed;
    }
    Values passed = walk.heap.values();
    source.watch(thing -> pass(thing, type, passed));
    return passed;
  }

  /** What a reference of this type points to wherever it comes from, or null if that depends. */
  @Nullable Values fixedFor(String type, Phase phase) {
    if (type.equals(Names.PRIMITIVE)) {
      return Values.NONE;
    }
    if (AllowList.classIs(type, Flag.VALUE)) {
      return value(type);
    }
    ClassModel constants = walk.classes.userEnum(type);
    return constants == null || constants.thisClass().asInternalName().equals(phase.initialised())
        ? null
        : walk.fields.constantsOf(constants);
  }

  Values value(String type) {
    return walk.heap.singleton(type, Thing.Origin.VALUE);
  }

  private void pass(Thing thing, String type, Values passed) {
    if (thing.origin == Thing.Origin.UNKNOWN) {
      passAll(walk.heap.everythingShared(), type, passed);
    }
    if (mayBeA(thing, type)) {
      passed.accept(thing);
    } else if (thing.closure != null && thing.closure.callee().isLibrary()) {
      // The library may return a function that it was given, as when an order is reversed twice.
      Values given = walk.heap.of(thing);
      given.watch(
          function -> {
            Closure closure = function.closure;
            if (closure != null && closure.callee().isLibrary()) {
              for (int i = 0; i < closure.captured(); i++) {
                walk.heap.load(function, Slots.of(i), given);
              }
            }
          });
      passAll(given, type, passed);
    } else if (thing.origin == Thing.Origin.LIBRARY && !Names.isArray(thing.type)) {
      // A view of a view can be the original, as when a list is reversed twice.
      Values backing = walk.heap.withBacking(walk.heap.of(thing));
      backing.watch(
          original -> {
            if (walk.classes.isA(original.type, thing.type) && mayBeA(original, type)) {
              passed.accept(original);
            }
          });
    }
  }

  private void passAll(Values all, String type, Values passed) {
    all.watch(
        thing -> {
          if (mayBeA(thing, type)) {
            passed.accept(thing);
          }
        });
  }

  /** Whether a thing's {@code toString()} cannot throw: a string, a box, or an enum's name. */
  boolean alwaysPrints(Thing thing) {
    return thing.origin == Thing.Origin.VALUE
        ? thing.type.startsWith("java/lang/")
        : walk.classes.userEnum(thing.type) != null
            && walk.methods.find(
                    thing.type, HashOrText.TO_STRING, MethodTypeDesc.of(ConstantDescs.CD_String))
                == null;
  }

  boolean isA(Thing thing, String type) {
    for (String each : thing.types()) {
      if (walk.classes.isA(each, type)) {
        return true;
      }
    }
    return false;
  }

  private boolean mayBeA(Thing thing, String type) {
    if (thing.origin == Thing.Origin.UNKNOWN) {
      return walk.classes.isLibrary(type);
    }
    if (Names.isArray(thing.type)) {
      return Names.isArray(type)
          ? thing.type.equals(type)
              || !(Names.isPrimitiveArray(thing.type) || Names.isPrimitiveArray(type))
          : type.equals("java/lang/Cloneable") || type.equals("java/io/Serializable");
    }
    if (Names.isArray(type)) {
      return false;
    }
    return isA(thing, type)
        || switch (thing.origin) {
          // One class of the runtime's may implement several of its interfaces.
          case LENT -> AllowList.classIs(type, Flag.LENT);
          case LIBRARY -> mayShareASubclass(thing.type, type);
          case FUNCTION -> type.equals("java/io/Serializable");
          default -> false;
        };
  }

  private boolean mayShareASubclass(String first, String second) {
    Class<?> one = walk.classes.library(first);
    Class<?> other = walk.classes.library(second);
    return one != null
        && other != null
        && !AllowList.classIs(second, Flag.LENT)
        && (one.isAssignableFrom(other)
            || (one.isInterface() && !Modifier.isFinal(other.getModifiers()))
            || (other.isInterface() && !Modifier.isFinal(one.getModifiers())));
  }

  /**
   * Whether a type's objects cannot carry one caller's references to another. This only decides how
   * many frames a method gets, so a wrong guess costs time or precision, and never safety.
   */
  boolean isPlain(String type) {
    if (isLeaf(type) || Names.isPrimitiveArray(type) || AllowList.classIs(type, Flag.HOLDER)) {
      return true;
    }
    ClassModel model = walk.classes.user(type);
    if (model == null) {
      return AllowList.classIs(type, Flag.LENT) && !AllowList.classIs(type, Flag.TRANSACTIONAL);
    }
    if (model.flags().has(AccessFlag.ABSTRACT)) {
      return !model.flags().has(AccessFlag.INTERFACE) && walk.provided.isOfNf(type);
    }
    for (FieldModel field : walk.classes.instanceFields(type)) {
      String held = Names.of(field.fieldTypeSymbol());
      if (!isLeaf(held) && !AllowList.classIs(held, Flag.HOLDER)) {
        return false;
      }
    }
    Class<?> base = walk.classes.libraryBase(type);
    return base == Object.class || base == Record.class;
  }

  /** Whether it makes no difference which object of a type a reference points to. */
  boolean isLeaf(String type) {
    return type.equals(Names.PRIMITIVE)
        || AllowList.classIs(type, Flag.VALUE)
        || walk.classes.userEnum(type) != null;
  }
}

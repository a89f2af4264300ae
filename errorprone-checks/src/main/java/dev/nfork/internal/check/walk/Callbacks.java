package dev.nfork.internal.check.walk;

import dev.nfork.internal.check.code.Member;
import dev.nfork.internal.check.code.Names;
import dev.nfork.internal.check.flow.Caller;
import dev.nfork.internal.check.flow.Slots;
import dev.nfork.internal.check.flow.Thing;
import dev.nfork.internal.check.flow.Values;
import dev.nfork.internal.check.library.Shape;
import dev.nfork.internal.check.library.Summary;
import java.lang.reflect.Method;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/** The calls that one library member makes to functions, and to the user's own containers. */
final class Callbacks {
  /** What the library's own collectors have returned to this call. */
  final Values reduced;

  /** Containers that a collector is to add to, though it has not made them. */
  final Values refilled;

  /** Has a marker once the call is known to write to a container of the user's. */
  private final Values writesToUser;

  private final Walk walk;
  private final Exchange exchange;
  private final Caller from;

  /** Names the type variables that stand for the slots of each container of the user's. */
  private final Map<Thing, Integer> numbers = new HashMap<>();

  Callbacks(Walk walk, Exchange exchange, Caller from) {
    this.walk = walk;
    this.exchange = exchange;
    this.from = from;
    reduced = walk.heap.values();
    refilled = walk.heap.values();
    writesToUser = walk.heap.values();
  }

  void noteWritten(Values containers) {
    containers.watch(
        thing -> {
          if (thing.isOfUserClass() || thing.closure != null) {
            writesToUser.accept(walk.heap.marker("written"));
          }
        });
  }

  void onFunctions(Shape shape, Values functions) {
    FunctionType type = FunctionType.of(shape);
    List<Values> arguments = given(type.parameters());
    Caller caller = from.another();
    if (type.method() != null) {
      List<Values> all = new ArrayList<>(arguments);
      all.addFirst(functions);
      exchange.take(type.result(), walk.calls.virtually(Member.of(type.method()), all, caller));
    } else {
      exchange.take(type.result(), reduced);
      arguments.add(refilled);
    }
    functions.watch(
        thing -> {
          if (type.method() == null && !SummaryWalk.ignoresOrder(thing)) {
            exchange.containers.showOrder();
          }
          if (thing.closure != null && thing.closure.method().equals(FunctionType.REDUCE)) {
            walk.calls.call(thing, thing.closure, arguments, caller).flowTo(reduced);
          } else if (type.method() == null || !walk.classes.isLibrary(thing.type)) {
            onOwnFunction(type, thing);
          }
        });
  }

  private void onOwnFunction(FunctionType type, Thing thing) {
    for (Method method : related(thing, type.shape().raw())) {
      if (!method.equals(type.method())) {
        Map<String, Shape> arguments = type.shape().argumentsOf(method.getDeclaringClass());
        exchange.take(
            Shape.of(method.getGenericReturnType(), arguments), call(thing, method, arguments));
        Shape state = arguments.get("A");
        if (type.method() == null && state != null) {
          // A collector may say that what it accumulates in is its result.
          exchange.take(state, refilled);
          exchange.outputs.argument(state).flowTo(reduced);
        }
      }
    }
  }

  /** Calls all that a thing overrides of a type, and takes its contents as that type's. */
  void onContainer(Shape shape, Thing thing, boolean written) {
    for (int i = 0; i < shape.arguments().size(); i++) {
      Shape argument = shape.arguments().get(i);
      Values contents = exchange.variable(slotOf(thing, i).name());
      exchange.take(argument, contents);
      if (written && Exchange.isFilled(argument)) {
        exchange.outputs.argument(argument).flowTo(contents);
      }
    }
    onContainer(thing, shape.raw());
  }

  /** With {@code Object}, calls all that it overrides of any type. */
  void onContainer(Thing thing, Class<?> type) {
    for (Method method : related(thing, type)) {
      if (isMutator(method)) {
        writesToUser.watch(_ -> onMethod(thing, method));
      } else {
        onMethod(thing, method);
      }
    }
  }

  private void onMethod(Thing thing, Method method) {
    walk.overrun.noteCallback(thing, from);
    Map<String, Shape> arguments = new HashMap<>();
    TypeVariable<?>[] parameters = method.getDeclaringClass().getTypeParameters();
    for (int i = 0; i < parameters.length; i++) {
      arguments.put(parameters[i].getName(), slotOf(thing, i));
    }
    Values result = call(thing, method, arguments);
    // Whatever else a container returns is its elements, as from toArray.
    arguments.put(Shape.OBJECT, slotOf(thing, 0));
    for (TypeVariable<?> own : method.getTypeParameters()) {
      arguments.put(own.getName(), slotOf(thing, 0));
    }
    Shape shape = Shape.of(method.getGenericReturnType(), arguments);
    exchange.take(shape, result);
    writesToUser.watch(_ -> writeThrough(thing, shape, result));
    if (method.getName().equals("toArray")) {
      // By its contract the array is the caller's, who may sort it or pass it on as new.
      walk.writes.move(result, from);
    }
  }

  /** An inherited method changes a container through its iterator, its entries and the like. */
  private void writeThrough(Thing container, Shape shape, Values part) {
    if ((shape.kind() == Shape.Kind.CLASS || shape.kind() == Shape.Kind.ARRAY)
        && !shape.isCalled()) {
      part.flowTo(walk.heap.field(container, Slots.through(from.phase())));
      for (int i = 0; i < shape.arguments().size(); i++) {
        Shape argument = shape.arguments().get(i);
        if (argument.kind() == Shape.Kind.VARIABLE) {
          walk.heap.storeElement(part, Slots.of(i), exchange.variable(argument.name()));
        }
        writeThrough(container, argument, walk.heap.load(part, Slots.of(i)));
      }
    }
  }

  private Shape slotOf(Thing thing, int position) {
    numbers.putIfAbsent(thing, numbers.size());
    Shape slot = Shape.variable("#" + numbers.get(thing) + "." + position);
    walk.heap.load(thing, Slots.of(position), exchange.variable(slot.name()));
    return slot;
  }

  private List<Method> related(Thing thing, Class<?> type) {
    List<Method> related = new ArrayList<>();
    for (String each : thing.types()) {
      for (Method method : walk.methods.callbacks(each)) {
        Class<?> owner = method.getDeclaringClass();
        if ((owner.isAssignableFrom(type) || type.isAssignableFrom(owner)) && isCalled(method)) {
          related.add(method);
        }
      }
    }
    return related;
  }

  /** The methods of {@code Object} are called only where a summary says so, but for two texts. */
  private static boolean isCalled(Method method) {
    Class<?> owner = method.getDeclaringClass();
    return switch (method.getName()) {
      case "equals", "hashCode", "clone", "finalize" -> false;
      case "toString" -> owner == Throwable.class || owner == CharSequence.class;
      default -> true;
    };
  }

  /** A member that only reads a collection calls none of these. */
  private boolean isMutator(Method method) {
    Class<?> owner = method.getDeclaringClass();
    Summary own = walk.library.summaryOf(Names.of(owner), Member.of(method));
    return (HashOrText.isOfContents(owner) || Iterator.class.isAssignableFrom(owner))
        && own != null
        && own.writes(0);
  }

  private Values call(Thing thing, Method method, Map<String, Shape> arguments) {
    Values result =
        walk.calls.onUserCode(
            thing,
            Member.of(method),
            given(Shape.of(method.getGenericParameterTypes(), arguments)),
            from.another().in(from.phase().seldom()));
    return result != null ? result : Values.NONE;
  }

  private List<Values> given(List<Shape> parameters) {
    List<Values> arguments = new ArrayList<>();
    for (Shape parameter : parameters) {
      arguments.add(exchange.outputs.argument(parameter));
    }
    return arguments;
  }
}

package dev.nfork.internal.check.walk;

import dev.nfork.internal.check.code.ClassSource;
import dev.nfork.internal.check.code.Member;
import dev.nfork.internal.check.code.Names;
import dev.nfork.internal.check.finding.Site;
import dev.nfork.internal.check.flow.Callee;
import dev.nfork.internal.check.flow.Caller;
import dev.nfork.internal.check.flow.Frame;
import dev.nfork.internal.check.flow.Phase;
import dev.nfork.internal.check.flow.Slots;
import dev.nfork.internal.check.flow.Thing;
import dev.nfork.internal.check.flow.Values;
import dev.nfork.internal.check.library.AllowList;
import dev.nfork.internal.check.library.Summary;
import dev.nfork.probe.Token;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Real objects, each with the thing that stands for it in a walk, and calls made on both sides. */
final class Twins {
  record Twin(Object real, Values values) {
    Thing thing() {
      return values.things().getFirst();
    }
  }

  private static final Site SITE = new Site("Probe", "Probe.java", "probe", 1, null);
  private static final Map<String, Optional<byte[]>> CLASS_FILES = new HashMap<>();

  final Walk walk = new Walk("Nf", Twins::classFile, _ -> true);

  /** Those that can change, or that hold what can. */
  final IdentityHashMap<Object, Twin> all = new IdentityHashMap<>();

  private static byte[] classFile(String name) {
    ClassSource source = ClassSource.of(Twins.class.getClassLoader());
    return CLASS_FILES
        .computeIfAbsent(name, _ -> Optional.ofNullable(source.bytesOf(name)))
        .orElse(null);
  }

  Caller newCaller() {
    return walk.frames.root(Phase.of(Phase.Kind.OTHER)).newCaller(SITE, "probe");
  }

  /** One in a frame of its own, so that all that it does counts among the other's callees. */
  Caller callerUnder(Caller outer) {
    List<Frame> frames = new ArrayList<>();
    Callee callee =
        new Callee() {
          @Override
          public String key() {
            return "probe";
          }

          @Override
          public void run(Frame frame) {
            frames.add(frame);
          }
        };
    var _ = walk.frames.call(callee, List.of(), outer);
    var _ = walk.heap.solve();
    return frames.getFirst().newCaller();
  }

  Twin add(Object real, Values values) {
    Twin twin = new Twin(real, values);
    all.put(real, twin);
    return twin;
  }

  /** Takes what the object holds, by slot. */
  Twin of(Object real, Class<?> declared, List<List<Twin>> slots) {
    if (declared.isPrimitive()) {
      return new Twin(real, real.equals(false) ? Values.FALSE : Values.NONE);
    }
    String own = Names.of(real.getClass());
    if (Insides.isValue(real)) {
      return new Twin(real, walk.casts.value(AllowList.names(own) ? own : Names.of(declared)));
    }
    Thing thing =
        real instanceof Token
            ? walk.heap.make(own, Thing.Origin.USER, null)
            : AllowList.names(own) || Names.isArray(own)
                ? walk.heap.make(own, Thing.Origin.CONTAINER, null)
                : walk.heap.make(Names.of(declared), Thing.Origin.LIBRARY, null);
    for (int i = 0; i < slots.size(); i++) {
      for (Twin element : slots.get(i)) {
        element.values.flowTo(walk.heap.field(thing, Slots.of(i)));
      }
    }
    return add(real, walk.heap.of(thing));
  }

  /** The summary that a walk would use for a member of a class. */
  Summary summaryOf(Class<?> owner, Executable member) {
    return walk.library.summaryOf(Names.of(owner), memberOf(owner, member));
  }

  static Member memberOf(Class<?> owner, Executable member) {
    Class<?> result = member instanceof Method method ? method.getReturnType() : void.class;
    return new Member(
        Names.of(owner),
        member instanceof Method ? member.getName() : Names.CONSTRUCTOR,
        MethodType.methodType(result, member.getParameterTypes())
            .describeConstable()
            .orElseThrow());
  }

  Values callInWalk(
      Summary summary, Class<?> owner, Executable member, List<Twin> arguments, Caller from) {
    List<Values> values = new ArrayList<>(arguments.stream().map(Twin::values).toList());
    if (member instanceof Constructor<?>) {
      values.addFirst(walk.allocations.make(Names.of(owner), from.frame(), SITE));
    }
    Values result = walk.library.call(summary, memberOf(owner, member), values, from);
    return member instanceof Constructor<?> ? values.getFirst() : result;
  }

  static Object callReally(Executable member, List<Twin> arguments)
      throws InvocationTargetException {
    Object[] reals = arguments.stream().map(Twin::real).toArray();
    try {
      if (member instanceof Method method) {
        return Modifier.isStatic(method.getModifiers())
            ? method.invoke(null, reals)
            : method.invoke(reals[0], Arrays.copyOfRange(reals, 1, reals.length));
      }
      return ((Constructor<?>) member).newInstance(reals);
    } catch (IllegalAccessException | InstantiationException e) {
      throw new LinkageError(member.toString(), e);
    }
  }

  /** Makes an object by a call on both sides, as a view has to be. */
  Twin byCalling(Class<?> owner, String signature, Twin... arguments) {
    Summary summary = AllowList.find(walk.classes.hierarchy(Names.of(owner)), signature);
    Values values = callInWalk(summary, owner, summary.member(), List.of(arguments), newCaller());
    try {
      Object real = callReally(summary.member(), List.of(arguments));
      return real == null || all.containsKey(real) ? new Twin(real, values) : add(real, values);
    } catch (InvocationTargetException e) {
      throw new LinkageError(signature, e);
    }
  }
}

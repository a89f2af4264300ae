package dev.nfork.internal.check.walk;

import dev.nfork.internal.check.code.Classes;
import dev.nfork.internal.check.code.Member;
import dev.nfork.internal.check.flow.Caller;
import dev.nfork.internal.check.flow.Closure;
import dev.nfork.internal.check.flow.Phase;
import dev.nfork.internal.check.flow.Slots;
import dev.nfork.internal.check.flow.Thing;
import dev.nfork.internal.check.flow.Values;
import java.lang.classfile.MethodModel;
import java.lang.reflect.AccessFlag;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Resolves calls: to a method of the user's, to a function, or to the library. */
final class Calls {
  private final Walk walk;
  private final IdentityHashMap<MethodModel, UserMethod> known = new IdentityHashMap<>();

  Calls(Walk walk) {
    this.walk = walk;
  }

  /** A call that does not depend on the class of a receiver. */
  Values exactly(Member member, List<Values> arguments, Caller from) {
    if (!walk.isVisible(member.owner(), from.site(), member.subject())) {
      return Values.NONE;
    }
    MethodModel method = walk.methods.find(member.owner(), member.name(), member.type());
    if (method == null) {
      return walk.library.call(
          walk.library.summaryOf(member.owner(), member), member, arguments, from);
    }
    if (method.flags().has(AccessFlag.STATIC)) {
      walk.allocations.initialise(Classes.nameOf(method.parent()), from.site());
    }
    return enter(method, arguments, from);
  }

  /** A call on the first argument. */
  Values virtually(Member member, List<Values> arguments, Caller from) {
    if (!walk.isVisible(member.owner(), from.site(), member.subject())) {
      return Values.NONE;
    }
    MethodModel declared = walk.methods.find(member.owner(), member.name(), member.type());
    if (declared != null && declared.flags().has(AccessFlag.PRIVATE)) {
      return enter(declared, arguments, from);
    }
    return new VirtualCall(walk, member, arguments, from).start(declared != null);
  }

  /** What a call on one thing returns; null if it runs no code of the user's and no function. */
  @Nullable Values onUserCode(Thing receiver, Member member, List<Values> rest, Caller from) {
    Closure closure = receiver.closure;
    MethodModel method = null;
    for (String type : receiver.types()) {
      MethodModel found = walk.methods.find(type, member.name(), member.type());
      method = found != null && (closure == null || found.code().isPresent()) ? found : method;
    }
    if (method == null) {
      return closure != null
              && closure.method().equals(member.name())
              && closure.arity() == rest.size()
          ? call(receiver, closure, rest, from)
          : null;
    }
    List<Values> arguments = new ArrayList<>(rest);
    arguments.addFirst(walk.heap.of(receiver));
    Values result = enter(method, arguments, from);
    if (!method.flags().has(AccessFlag.PUBLIC) && !method.flags().has(AccessFlag.PROTECTED)) {
      // From another package, a method of the same name does not override this one.
      MethodModel declared = walk.methods.find(member.owner(), member.name(), member.type());
      if (declared != null && !packageOf(declared).equals(packageOf(method))) {
        return walk.heap.union(List.of(result, enter(declared, arguments, from)));
      }
    }
    return result;
  }

  Values call(Thing function, Closure closure, List<Values> rest, Caller from) {
    List<Values> arguments = new ArrayList<>();
    for (int i = 0; i < closure.captured(); i++) {
      arguments.add(walk.heap.values());
      walk.heap.load(function, Slots.of(i), arguments.getLast());
    }
    arguments.addAll(rest);
    return walk.frames.call(closure.callee(), arguments, from);
  }

  private static String packageOf(MethodModel method) {
    return method.parent().orElseThrow().thisClass().asSymbol().packageName();
  }

  /** Passes arguments to a method of the user's. */
  Values enter(MethodModel method, List<Values> arguments, Caller from) {
    if (method.flags().has(AccessFlag.ABSTRACT)) {
      if (from.phase().kind() == Phase.Kind.CONSTRUCTOR && Roots.isLive(method)) {
        walk.findings.liveInConstructor(method.methodName().stringValue(), from.site());
      }
      return walk.provided.accessor(method);
    }
    UserMethod callee = known.get(method);
    if (callee == null) {
      callee = new UserMethod(walk, method);
      known.put(method, callee);
    }
    return walk.frames.call(callee, arguments, from);
  }
}

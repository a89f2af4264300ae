package dev.nfork.internal.check.walk;

import dev.nfork.internal.check.code.Member;
import dev.nfork.internal.check.code.Names;
import dev.nfork.internal.check.flow.Caller;
import dev.nfork.internal.check.flow.Phase;
import dev.nfork.internal.check.flow.Thing;
import dev.nfork.internal.check.flow.Values;
import dev.nfork.internal.check.library.Advice;
import dev.nfork.internal.check.library.AllowList;
import dev.nfork.internal.check.library.Flag;
import dev.nfork.internal.check.library.Summary;
import java.lang.classfile.constantpool.FieldRefEntry;
import java.lang.constant.ClassDesc;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Uses of code that is not walked: whether one may be made, and what it changes. */
final class LibraryCalls {
  private final Walk walk;

  LibraryCalls(Walk walk) {
    this.walk = walk;
  }

  /** Whether every object of a class is the library's, and keeps to that class's summaries. */
  static boolean isNeverOverridden(String type) {
    return AllowList.classIs(type, Flag.VALUE)
        || AllowList.classIs(type, Flag.LENT)
        || AllowList.classIs(type, Flag.HOLDER);
  }

  /** For a member that a class has from the library; null if it is refused. */
  @Nullable Summary summaryOf(String type, Member member) {
    Class<?> library = walk.classes.library(type);
    boolean hasOnlyObjects =
        Names.isArray(type) || (library != null && library.isInterface() && !AllowList.names(type));
    return find(hasOnlyObjects ? Names.OBJECT : type, member.signature());
  }

  private @Nullable Summary find(String type, String signature) {
    return walk.classes.isLibrary(type) && !AllowList.names(type)
        ? null
        : AllowList.find(walk.classes.hierarchy(type), signature);
  }

  void refuse(Member member, Caller from) {
    refuse(member.owner(), member.isConstructor() ? "new" : member.name(), member.label(), from);
  }

  private void refuse(String owner, String name, String label, Caller from) {
    Advice advice = Advice.on(walk.classes.hierarchy(owner), name);
    walk.findings.add(
        advice.rule(),
        from.site(),
        from.subject(),
        "Handler code cannot use " + label + ": " + advice.text());
  }

  Values staticField(FieldRefEntry field, Caller from) {
    Summary summary = find(field.owner().asInternalName(), from.subject());
    if (summary == null || !isInPhase(summary, from)) {
      return instanceField(field, from);
    }
    String type = Names.of(field.typeSymbol());
    Values fixed = walk.casts.fixedFor(type, from.phase());
    // No constant on the list holds anything of the user's.
    return fixed != null
        ? fixed
        : walk.heap.of(
            walk.heap.make(type, Thing.Origin.LIBRARY, null).through(Thing.Access.SHARED));
  }

  /** A subclass may count its changes, as a list does; any other field is refused. */
  Values instanceField(FieldRefEntry field, Caller from) {
    String owner = field.owner().asInternalName();
    if (!field.name().equalsString("modCount")) {
      refuse(owner, from.subject(), Names.simple(owner) + "." + from.subject(), from);
    }
    return Values.NONE;
  }

  private static boolean isInPhase(Summary summary, Caller from) {
    return !summary.has(Flag.INIT) || from.phase().kind() == Phase.Kind.INIT;
  }

  Values call(@Nullable Summary summary, Member member, List<Values> arguments, Caller from) {
    if (summary == null
        || !isInPhase(summary, from)
        || (summary.has(Flag.SERIAL) && !arguments.getLast().equals(Values.FALSE))) {
      refuse(member, from);
      return Values.NONE;
    }
    if (AllowList.classIs(member.owner(), Flag.GARBAGE)
        && (member.isConstructor() || member.name().equals("stream"))) {
      walk.findings.allocation(member.label(), from);
    }
    checkChanges(summary, member, arguments, from);
    if (summary.owner.equals(Names.OBJECT)) {
      return ofObject(summary, member, arguments, from);
    }
    if (summary.owner.startsWith("dev/nfork/")) {
      Values result = new ApiCall(walk, summary, member, from).apply(arguments);
      if (result != null) {
        return result;
      }
    }
    if (summary.has(Flag.RESTLESS)
        && member.isConstructor()
        && arguments.getLast().equals(Values.FALSE)) {
      return SummaryWalk.call(
          walk, new Summary(summary.owner, summary.signature, "pure fresh"), arguments, from);
    }
    Values flat = flatResult(summary, member, from);
    return flat != null ? flat : SummaryWalk.call(walk, summary, arguments, from);
  }

  private void checkChanges(Summary summary, Member member, List<Values> arguments, Caller from) {
    int first = arguments.size() - member.type().parameterCount();
    for (int i = member.isConstructor() ? 1 : 0; i < arguments.size(); i++) {
      if (summary.writes(i)) {
        // NFork's own members copy what they are given.
        Values kept =
            summary.owner.startsWith("dev/nfork/")
                ? Values.NONE
                : walk.heap.union(arguments.subList(first, arguments.size()));
        walk.writes.write(arguments.get(i), kept, from);
      } else if (summary.moves(i)) {
        walk.writes.move(arguments.get(i), from);
      }
    }
  }

  /** These do what the receiver's class makes of them, and not what one summary could say. */
  private Values ofObject(Summary summary, Member member, List<Values> arguments, Caller from) {
    Values receivers = arguments.getFirst();
    switch (member.name()) {
      case "equals" -> walk.quiet.compare(walk.heap.union(arguments), from);
      case HashOrText.HASH_CODE, HashOrText.TO_STRING ->
          new HashOrText(walk, member.name(), from).inheritedOf(receivers);
      case "clone" -> {
        return walk.allocations.copy(receivers, from.frame());
      }
      case "getClass" -> {
        return SummaryWalk.call(walk, summary, List.of(Values.NONE), from);
      }
      default -> {}
    }
    return walk.casts.cast(Values.NONE, Names.of(member.type().returnType()), from.phase());
  }

  /** The result of a member through which no reference can flow, as most are; otherwise null. */
  private @Nullable Values flatResult(Summary summary, Member member, Caller from) {
    boolean flat =
        isNeverOverridden(summary.owner)
            || summary.owner.equals("java/lang/Enum")
            || summary.owner.equals("java/lang/Record")
            || !summary.hasReceiver();
    for (ClassDesc parameter : member.type().parameterList()) {
      String type = Names.of(parameter);
      flat &=
          type.equals(Names.PRIMITIVE) || Names.isPrimitiveArray(type) || isNeverOverridden(type);
    }
    String result = Names.of(member.type().returnType());
    if (!flat || summary.has(Flag.VIEW)) {
      return null;
    }
    return AllowList.classIs(result, Flag.LENT)
        ? walk.heap.singleton(result, Thing.Origin.LENT)
        : walk.casts.fixedFor(result, from.phase());
  }
}

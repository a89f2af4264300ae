package dev.nfork.internal.check.walk;

import dev.nfork.internal.check.code.Code;
import dev.nfork.internal.check.code.Member;
import dev.nfork.internal.check.code.Names;
import dev.nfork.internal.check.finding.Site;
import dev.nfork.internal.check.flow.Caller;
import dev.nfork.internal.check.flow.Phase;
import dev.nfork.internal.check.flow.Thing;
import dev.nfork.internal.check.flow.Values;
import java.lang.classfile.AnnotationElement;
import java.lang.classfile.AnnotationValue;
import java.lang.classfile.Attributes;
import java.lang.classfile.ClassModel;
import java.lang.classfile.FieldModel;
import java.lang.classfile.MethodModel;
import java.lang.classfile.attribute.RuntimeInvisibleAnnotationsAttribute;
import java.lang.constant.ConstantDescs;
import java.lang.constant.MethodTypeDesc;
import java.lang.reflect.AccessFlag;
import java.util.List;
import java.util.Set;

/** What the runtime and the generated code call in an NF. */
final class Roots {
  private static final Set<String> PACKET_ROLES =
      Set.of("PacketHandler", "InitPacketSetHandler", "OrphanPacketHandler", "Prefetch");

  private final Walk walk;
  private final String nf;
  private final Site site;

  Roots(Walk walk, String nf, Site site) {
    this.walk = walk;
    this.nf = nf;
    this.site = site;
  }

  void start() {
    Thing instance = walk.provided.instance(nf, site);
    for (ClassModel type : walk.classes.userHierarchy(nf)) {
      refuseDeclaredLocks(type, walk.findings);
      for (MethodModel method : type.methods()) {
        String role = roleOf(method);
        if (!role.isEmpty()) {
          start(instance, method, role);
        }
      }
    }
    // The log prints an exception's class, message and causes.
    Member message =
        new Member(Names.THROWABLE, "getMessage", MethodTypeDesc.of(ConstantDescs.CD_String));
    Caller log = walk.runtime(Phase.of(Phase.Kind.LOGGED), site);
    Values logged = walk.heap.values();
    walk.uncaught.watch(
        thing -> {
          // One that the library may have made stands for all that a try block throws, caught or
          // not.
          if (thing.origin != Thing.Origin.LIBRARY) {
            logged.accept(thing);
          }
        });
    var _ = walk.calls.exactly(message, List.of(logged), log);
  }

  /** These are mistakes in an NF or a state class whether or not a handler uses them yet. */
  static void refuseDeclaredLocks(ClassModel type, Findings findings) {
    for (FieldModel field : type.fields()) {
      String name = field.fieldName().stringValue();
      if (field.flags().has(AccessFlag.VOLATILE) && !field.flags().has(AccessFlag.SYNTHETIC)) {
        findings.volatileField(name, Site.in(type, name, 0, null));
      }
    }
    for (MethodModel method : type.methods()) {
      if (method.flags().has(AccessFlag.SYNCHRONIZED) && method.code().isPresent()) {
        String name = method.methodName().stringValue();
        Code code = new Code(method.findAttribute(Attributes.code()).orElseThrow());
        findings.lock(Site.in(type, name, code.lines.getFirst(), null), name);
      }
    }
  }

  private void start(Thing instance, MethodModel declared, String role) {
    boolean isStatic = declared.flags().has(AccessFlag.STATIC);
    MethodModel method =
        isStatic
            ? declared
            : walk.methods.find(
                nf, declared.methodName().stringValue(), declared.methodTypeSymbol());
    List<Values> arguments = walk.provided.argumentsOf(declared);
    if (role.equals("Merge")) {
      arguments.add(walk.heap.through(Thing.Access.MERGED, arguments.removeLast()));
    }
    if (!isStatic) {
      arguments.addFirst(walk.heap.of(instance));
    }
    Phase.Kind kind =
        PACKET_ROLES.contains(role)
            ? Phase.Kind.PACKET
            : role.equals("InitHandler") || role.equals("ReloadHandler")
                ? Phase.Kind.INIT
                : Phase.Kind.OTHER;
    boolean isCallback = role.equals("Merge") || role.equals("OnExpiry");
    Caller from = isCallback ? walk.structure(site) : walk.runtime(Phase.of(kind), site);
    var _ = walk.calls.enter(method == null ? declared : method, arguments, from);
  }

  /** The simple name of the method's annotation from NFork, or empty. */
  static String roleOf(MethodModel method) {
    for (RuntimeInvisibleAnnotationsAttribute attribute :
        method.findAttributes(Attributes.runtimeInvisibleAnnotations())) {
      for (java.lang.classfile.Annotation annotation : attribute.annotations()) {
        if (annotation.classSymbol().packageName().equals("dev.nfork")) {
          return annotation.classSymbol().displayName();
        }
      }
    }
    return "";
  }

  /** Whether a method is a setting that says {@code live = true}. */
  static boolean isLive(MethodModel method) {
    for (RuntimeInvisibleAnnotationsAttribute attribute :
        method.findAttributes(Attributes.runtimeInvisibleAnnotations())) {
      for (java.lang.classfile.Annotation annotation : attribute.annotations()) {
        for (AnnotationElement element : annotation.elements()) {
          if (annotation.className().equalsString("Ldev/nfork/Setting;")
              && element.name().equalsString("live")
              && element.value() instanceof AnnotationValue.OfBoolean flag) {
            return flag.booleanValue();
          }
        }
      }
    }
    return false;
  }
}

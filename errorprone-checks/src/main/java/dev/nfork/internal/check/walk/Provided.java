package dev.nfork.internal.check.walk;

import dev.nfork.internal.check.code.Member;
import dev.nfork.internal.check.code.Names;
import dev.nfork.internal.check.finding.Site;
import dev.nfork.internal.check.flow.Caller;
import dev.nfork.internal.check.flow.Phase;
import dev.nfork.internal.check.flow.Slots;
import dev.nfork.internal.check.flow.Thing;
import dev.nfork.internal.check.flow.Values;
import dev.nfork.internal.check.library.AllowList;
import dev.nfork.internal.check.library.Flag;
import java.lang.classfile.Attributes;
import java.lang.classfile.ClassModel;
import java.lang.classfile.ClassSignature;
import java.lang.classfile.FieldModel;
import java.lang.classfile.MethodModel;
import java.lang.classfile.MethodSignature;
import java.lang.classfile.Signature;
import java.lang.classfile.attribute.RecordComponentInfo;
import java.lang.classfile.attribute.SignatureAttribute;
import java.lang.constant.ClassDesc;
import java.lang.constant.ConstantDescs;
import java.lang.constant.MethodTypeDesc;
import java.lang.reflect.AccessFlag;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The objects that the runtime makes and hands to user code. */
final class Provided {
  /** A structure's slots. */
  static final String KEYS = Slots.ELEMENTS;

  static final String VALUES = Slots.SECOND;

  private final Walk walk;

  /** By type: the state objects, keys, settings and the like. */
  private final Map<String, Values> byType = new HashMap<>();

  private final Map<String, Values> accessors = new HashMap<>();
  private final Map<String, Thing> structures = new HashMap<>();
  private final Set<String> nfClasses = new HashSet<>();
  private final Set<String> structureClasses = new HashSet<>();

  /** The types that the NF gives its generic supertypes, which erasure hides from them. */
  private final List<Signature> superclassArguments = new ArrayList<>();

  Provided(Walk walk) {
    this.walk = walk;
  }

  /** The NF itself, as its handlers see it. This comes first. */
  Thing instance(String nf, Site site) {
    nfClasses.addAll(walk.classes.hierarchy(nf));
    for (ClassModel type : walk.classes.userHierarchy(nf)) {
      for (SignatureAttribute attribute : type.findAttributes(Attributes.signature())) {
        ClassSignature signature = attribute.asClassSignature();
        superclassArguments.addAll(typeArguments(signature.superclassSignature()));
        for (Signature parent : signature.superinterfaceSignatures()) {
          superclassArguments.addAll(typeArguments(parent));
        }
      }
    }
    return perCore(nf, ConstantDescs.MTD_void, site);
  }

  boolean isOfNf(String type) {
    return nfClasses.contains(type);
  }

  /** Known for all of them before any method is walked, since each accessor is a root. */
  boolean isStructure(String type) {
    return structureClasses.contains(type);
  }

  private Thing perCore(String type, MethodTypeDesc constructor, Site site) {
    Thing thing = walk.allocations.makeUsers(type, Thing.Origin.INSTANCE, null, site);
    construct(thing, constructor, walk.runtime(Phase.of(Phase.Kind.CONSTRUCTOR), site));
    return thing.through(Thing.Access.SHARED);
  }

  /** What an abstract method returns. Only generated code can implement one. */
  Values accessor(MethodModel method) {
    String name = method.methodName().stringValue();
    String role = Roots.roleOf(method);
    Values result = accessors.get(name);
    if (result == null && (role.equals("Setting") || role.equals("AggregateState"))) {
      Signature type = signatureOf(method).result();
      result = role.equals("Setting") ? provide(type) : structure(method, type);
      accessors.put(name, result);
    }
    return result != null ? result : Values.NONE;
  }

  private Values structure(MethodModel accessor, Signature generic) {
    String type = Names.of(accessor.methodTypeSymbol().returnType());
    if (walk.classes.user(type) != null) {
      structureClasses.addAll(walk.classes.hierarchy(type));
      return walk.heap.of(
          perCore(
              type,
              MethodTypeDesc.of(ConstantDescs.CD_void, ClassDesc.of("dev.nfork.spi.Storage")),
              Site.in(
                  accessor.parent().orElseThrow(), accessor.methodName().stringValue(), 0, null)));
    }
    Thing structure = walk.heap.make(type, Thing.Origin.LENT, null);
    structures.put(accessor.methodName().stringValue(), structure);
    List<Signature> arguments = type.endsWith("/SharedRef") ? List.of() : typeArguments(generic);
    for (int i = 0; i < arguments.size(); i++) {
      provide(arguments.get(i))
          .flowTo(walk.heap.field(structure, i == arguments.size() - 1 ? VALUES : KEYS));
    }
    return walk.heap.of(structure);
  }

  /** The names of the built-in structures that a value may be. */
  Set<String> accessorsOf(Values value) {
    Set<String> names = new HashSet<>();
    for (Thing thing : value.things()) {
      for (Map.Entry<String, Thing> structure : structures.entrySet()) {
        if (thing.origin == Thing.Origin.UNKNOWN || thing.equals(structure.getValue())) {
          names.add(structure.getKey());
        }
      }
    }
    return names;
  }

  /** What the runtime passes to a method, without the receiver. */
  List<Values> argumentsOf(MethodModel method) {
    List<Values> arguments = new ArrayList<>();
    for (Signature parameter : signatureOf(method).arguments()) {
      arguments.add(provide(parameter));
    }
    return arguments;
  }

  private static MethodSignature signatureOf(MethodModel method) {
    Optional<SignatureAttribute> generic = method.findAttribute(Attributes.signature());
    return generic.isPresent()
        ? generic.get().asMethodSignature()
        : MethodSignature.of(method.methodTypeSymbol());
  }

  private static List<Signature> typeArguments(Signature generic) {
    List<Signature> types = new ArrayList<>();
    if (generic instanceof Signature.ClassTypeSig type) {
      for (Signature.TypeArg argument : type.typeArgs()) {
        if (argument instanceof Signature.TypeArg.Bounded bounded) {
          types.add(bounded.boundType());
        }
      }
    }
    return types;
  }

  private Values provide(Signature generic) {
    if (generic instanceof Signature.BaseTypeSig) {
      return Values.NONE;
    }
    String key = generic.signatureString();
    Values values = byType.get(key);
    if (values == null) {
      values = walk.heap.values();
      byType.put(key, values);
      make(generic).flowTo(values);
    }
    return values;
  }

  private Values make(Signature generic) {
    String type =
        generic instanceof Signature.ClassTypeSig named
            ? Names.of(named.classDesc())
            : Names.OBJECT;
    Values fixed = walk.casts.fixedFor(type, Phase.of(Phase.Kind.OTHER));
    ClassModel model = walk.classes.user(type);
    if (fixed != null) {
      return fixed;
    }
    if (type.equals(Names.OBJECT) || (model != null && model.flags().has(AccessFlag.ABSTRACT))) {
      Values any = walk.heap.values();
      for (Signature argument : superclassArguments) {
        provide(argument).flowTo(any);
      }
      return any;
    }
    if (model == null) {
      return AllowList.classIs(type, Flag.LENT)
          ? walk.heap.singleton(type, Thing.Origin.LENT)
          : list(type, generic);
    }
    walk.allocations.initialise(type, null);
    return walk.heap.of(
        model.findAttribute(Attributes.record()).isPresent()
            ? key(type, model)
            : state(type, model));
  }

  /** A setting's. */
  private Values list(String type, Signature generic) {
    Thing list = walk.heap.make(type, Thing.Origin.LIBRARY, null);
    List<Signature> elements = typeArguments(generic);
    (elements.isEmpty() ? walk.heap.unknown() : provide(elements.getFirst()))
        .flowTo(walk.heap.field(list, Slots.ELEMENTS));
    return walk.heap.of(list.through(Thing.Access.SHARED));
  }

  private Thing state(String type, ClassModel model) {
    Roots.refuseDeclaredLocks(model, walk.findings);
    Thing state = walk.heap.make(type, Thing.Origin.STATE, null);
    for (FieldModel field : walk.classes.instanceFields(type)) {
      // Generated code sets these from their ordinals. One of a generic superclass has no type.
      String held = Names.of(field.fieldTypeSymbol());
      if (!field.flags().has(AccessFlag.FINAL) && !held.equals(Names.PRIMITIVE)) {
        (walk.classes.isA(held, "java/lang/Enum") && !held.equals("java/lang/Enum")
                ? walk.allocations.constantsOf(held)
                : enumsGivenBy(type))
            .flowTo(walk.heap.field(state, field.fieldName().stringValue()));
      }
    }
    construct(state, ConstantDescs.MTD_void, fromStructure(model));
    return state;
  }

  /** The constants of the enums that a state class gives its generic superclasses. */
  private Values enumsGivenBy(String type) {
    Values constants = walk.heap.values();
    for (ClassModel model : walk.classes.userHierarchy(type)) {
      for (SignatureAttribute attribute : model.findAttributes(Attributes.signature())) {
        for (Signature argument :
            typeArguments(attribute.asClassSignature().superclassSignature())) {
          provide(argument).flowTo(constants);
        }
      }
    }
    return constants;
  }

  /** Generated code packs a key with its accessors, unpacks it, and prints it in reports. */
  private Thing key(String type, ClassModel model) {
    Thing key = walk.heap.make(type, Thing.Origin.USER, null);
    Caller from = fromStructure(model);
    List<ClassDesc> components = new ArrayList<>();
    for (RecordComponentInfo component :
        model.findAttribute(Attributes.record()).orElseThrow().components()) {
      components.add(component.descriptorSymbol());
      Member accessor =
          new Member(
              type,
              component.name().stringValue(),
              MethodTypeDesc.of(component.descriptorSymbol()));
      var _ = walk.calls.exactly(accessor, List.of(walk.heap.of(key)), from);
    }
    construct(key, MethodTypeDesc.of(ConstantDescs.CD_void, components), from);
    var _ = walk.quiet.call(HashOrText.TO_STRING, walk.heap.of(key), from);
    return key;
  }

  private void construct(Thing thing, MethodTypeDesc type, Caller from) {
    MethodModel constructor = walk.methods.find(thing.type, Names.CONSTRUCTOR, type);
    if (constructor != null) {
      List<Values> arguments = argumentsOf(constructor);
      arguments.addFirst(walk.heap.of(thing));
      var _ = walk.calls.enter(constructor, arguments, from);
    }
  }

  private Caller fromStructure(ClassModel type) {
    return walk.structure(Site.in(type, Names.CONSTRUCTOR, 0, null));
  }
}

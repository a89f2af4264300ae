package dev.nfork.internal.processor.write;

import com.palantir.javapoet.ClassName;
import dev.nfork.internal.processor.model.StructureKind;

/** The runtime's classes that generated code names. The processor does not depend on them. */
final class RuntimeTypes {
  static final ClassName PROGRAM = of("program", "Program");
  static final ClassName DECLARATION = of("program", "Declaration");
  static final ClassName SET_DECLARATION = of("rss", "SetDeclaration");
  static final ClassName TRAFFIC_DECLARATION = of("program", "TrafficDeclaration");
  static final ClassName HANDLERS = of("program", "Handlers");
  static final ClassName CORE = of("program", "Core");
  static final ClassName PARAMETER = of("settings", "Parameter");
  static final ClassName LIVE = of("program", "Live");
  static final ClassName COLUMN = of("layout", "Column");
  static final ClassName LAYOUT = of("layout", "Layout");
  static final ClassName BOUNDED_KEY_MAP = of("structures", "BoundedKeyMap");
  static final ClassName MEMORY = of("memory", "Memory");

  private RuntimeTypes() {}

  static ClassName handle(StructureKind kind) {
    return of(
        "structures",
        switch (kind) {
          case VECTOR -> "VectorHandle";
          case MAP -> "MapHandle";
          case ALLOCATOR -> "AllocatorHandle";
          case DISTRIBUTED -> "DistributedHandle";
          case REF -> "RefHandle";
          case CUSTOM -> "CustomStorage";
        });
  }

  private static ClassName of(String internalPackage, String name) {
    return ClassName.get("dev.nfork.internal." + internalPackage, name);
  }
}

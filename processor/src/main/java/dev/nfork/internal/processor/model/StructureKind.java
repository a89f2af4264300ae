package dev.nfork.internal.processor.model;

import dev.nfork.AggregateState;
import dev.nfork.spi.Structure;
import dev.nfork.state.Allocator;
import dev.nfork.state.Distributed;
import dev.nfork.state.SharedMap;
import dev.nfork.state.SharedRef;
import dev.nfork.state.SharedVector;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.lang.model.element.ElementKind;
import javax.lang.model.type.TypeMirror;

/** The structures that an {@link AggregateState} accessor can return. */
public enum StructureKind {
  VECTOR(SharedVector.class, "capacity"),
  MAP(SharedMap.class, "capacity", "timeout", "refreshInterval"),
  ALLOCATOR(Allocator.class, "capacity", "groupSize", "timeout", "refreshInterval"),
  DISTRIBUTED(Distributed.class, "maxStaleness"),
  REF(SharedRef.class),
  /** A user's class that is marked {@link Structure}. */
  CUSTOM(Structure.class, "capacity");

  private final Class<?> api;

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<String> parameters;

  StructureKind(Class<?> api, String... parameters) {
    this.api = api;
    this.parameters = List.of(parameters);
  }

  public static Optional<StructureKind> of(TypeMirror type) {
    if (Mirrors.is(type, ElementKind.CLASS)
        && Mirrors.has(Mirrors.element(type), Structure.class)) {
      return Optional.of(CUSTOM);
    }
    return Stream.of(values())
        .filter(kind -> kind != CUSTOM)
        .filter(kind -> Mirrors.is(type, kind.api))
        .findAny();
  }

  /** The interface that users see. */
  public Class<?> api() {
    return api;
  }

  /** The members of the annotation that apply, in the order in which the handle declares them. */
  public List<String> parameters() {
    return parameters;
  }

  /** Whether its last type argument is a state class. */
  public boolean holdsState() {
    return this == VECTOR || this == MAP || this == DISTRIBUTED;
  }

  /** The {@link Structure#parameters} of a type, or none. */
  public static List<String> customParameters(TypeMirror type) {
    Structure structure = Mirrors.element(type).getAnnotation(Structure.class);
    return structure == null ? List.of() : List.of(structure.parameters());
  }
}

package dev.nfork.internal.processor.model;

import dev.nfork.AggregateState;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.TypeMirror;

/**
 * One {@link AggregateState}.
 *
 * @param defaults the number or text of each of the kind's parameters
 * @param callback its {@link Merge} or {@link OnExpiry} method
 */
public record StructureModel(
    Method accessor,
    StructureKind kind,
    List<Object> defaults,
    Optional<KeyModel> key,
    Optional<TypeElement> value,
    Optional<Method> callback) {

  public String name() {
    return accessor.name();
  }

  static StructureModel of(Method accessor, NfSource source) {
    StructureKind kind = StructureKind.of(accessor.returnType()).orElseThrow();
    AggregateState given = accessor.annotation(AggregateState.class);
    Map<String, Object> values =
        Map.of(
            "capacity", given.capacity() == 0 ? NfModel.DEFAULT_CAPACITY : given.capacity(),
            "groupSize", given.groupSize(),
            "timeout", orElse(given.timeout(), "never"),
            "refreshInterval", orElse(given.refreshInterval(), "0"),
            "maxStaleness", orElse(given.maxStaleness(), "0"));
    List<? extends TypeMirror> arguments = Mirrors.typeArguments(accessor.returnType());
    List<Method> callbacks =
        kind == StructureKind.DISTRIBUTED
            ? source.merges(accessor.name())
            : source.expiryCallbacks(accessor.name());
    return new StructureModel(
        accessor,
        kind,
        kind.parameters().stream().map(name -> Objects.requireNonNull(values.get(name))).toList(),
        kind == StructureKind.MAP
            ? Optional.of(KeyModel.of(arguments.getFirst()))
            : Optional.empty(),
        kind.holdsState() ? Optional.of(Mirrors.element(arguments.getLast())) : Optional.empty(),
        callbacks.stream().findFirst());
  }

  private static String orElse(String given, String otherwise) {
    return given.isEmpty() ? otherwise : given;
  }
}

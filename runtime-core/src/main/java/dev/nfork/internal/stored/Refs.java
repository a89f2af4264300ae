package dev.nfork.internal.stored;

import dev.nfork.internal.check.Verifier;
import dev.nfork.internal.program.Declaration;
import dev.nfork.internal.program.HeapValue;
import dev.nfork.internal.program.Member;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.program.SharedState;
import dev.nfork.internal.program.StructureDeclaration;
import dev.nfork.internal.settings.Secrets;
import dev.nfork.internal.text.UsageException;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An NF's {@code SharedRef}s. One that only the init and reload handlers set is rebuilt by them,
 * and any other is saved.
 */
public final class Refs {
  private final Declaration nf;
  private final Map<String, Type> types = new HashMap<>();
  private final Set<String> saved;

  public Refs(Program program) {
    nf = program.declaration();
    Set<String> names =
        nf.structures().stream()
            .filter(each -> each.kind().equals("SharedRef"))
            .map(StructureDeclaration::name)
            .collect(Collectors.toSet());
    // The generated subclass has the types that a generic superclass leaves open.
    Stream.of(program.getClass().getDeclaredClasses())
        .filter(nf.type()::isAssignableFrom)
        .flatMap(instance -> Stream.of(instance.getDeclaredMethods()))
        .filter(method -> names.contains(method.getName()) && !method.isBridge())
        .forEach(
            method ->
                types.put(
                    method.getName(),
                    ((ParameterizedType) method.getGenericReturnType())
                        .getActualTypeArguments()[0]));
    saved = names.isEmpty() ? Set.of() : new TreeSet<>(Verifier.refsOfTraffic(nf.type()));
  }

  /** Throws {@link UsageException} with the name of one that must be saved, and cannot be. */
  public static void requireSavable(Program program) {
    Member.allOf(program).forEach(member -> new Refs(member.program()).requireSavable());
  }

  private void requireSavable() {
    for (String name : saved) {
      try {
        var _ = RefCodec.describe(name, typeOf(name));
      } catch (IllegalArgumentException e) {
        throw new UsageException(
            ("the state of %s cannot be saved: %s. Make the SharedRef %s of records, lists,"
                 + " strings, addresses and primitives, or set it only in the @InitHandler and the"
                 + " @ReloadHandler")
                .formatted(nf.name(), e.getMessage(), name),
            e);
      }
    }
  }

  /** A value that holds a secret's text is left out, and starts as the handlers leave it. */
  public List<Header.Ref> saved(SharedState shared) {
    requireSavable();
    return valuesOf(shared, saved::contains);
  }

  /** Whether one is saved, and not rebuilt. */
  public boolean isSaved(String name) {
    return saved.contains(name);
  }

  /** One that is saved, with a value that it has had; or nothing, likewise. */
  public Optional<Header.Ref> encode(String name, @Nullable Object value, Secrets secrets) {
    return Optional.of(
            new Header.Ref(
                name, RefCodec.describe(name, typeOf(name)), RefCodec.write(value, typeOf(name))))
        .filter(ref -> !holdsSecret(ref.value(), secrets));
  }

  /** What may be shown. In an NF with a secret, a value that is rebuilt may be derived from it. */
  public List<Header.Ref> shown(SharedState shared) {
    return valuesOf(shared, name -> (!nf.hasSecret() || saved.contains(name)) && isPlain(name));
  }

  private boolean isPlain(String name) {
    try {
      return !RefCodec.describe(name, typeOf(name)).isEmpty();
    } catch (IllegalArgumentException _) {
      return false;
    }
  }

  private List<Header.Ref> valuesOf(SharedState shared, Predicate<String> chosen) {
    return shared.heapValues().stream()
        .filter(ref -> chosen.test(ref.name()))
        .flatMap(ref -> encode(ref.name(), ref.committed(), shared.secrets()).stream())
        .toList();
  }

  private static boolean holdsSecret(@Nullable Object value, Secrets secrets) {
    return switch (value) {
      case null -> false;
      case Map<?, ?> parts -> parts.values().stream().anyMatch(part -> holdsSecret(part, secrets));
      case List<?> items -> items.stream().anyMatch(item -> holdsSecret(item, secrets));
      default -> !secrets.hide(value.toString()).equals(value.toString());
    };
  }

  /** Throws {@link IllegalArgumentException} with the end of a sentence for the user. */
  void restore(List<Header.Ref> values, SharedState shared, Consumer<String> dropped) {
    for (Header.Ref value : values) {
      for (HeapValue ref : shared.heapValues()) {
        if (ref.name().equals(value.name()) && saved.contains(ref.name())) {
          ref.restore(read(value, dropped));
        }
      }
    }
  }

  private @Nullable Object read(Header.Ref value, Consumer<String> dropped) {
    Map<String, String> today = RefCodec.describe(value.name(), typeOf(value.name()));
    value
        .types()
        .forEach(
            (path, type) -> {
              if (!today.containsKey(path)) {
                dropped.accept(path);
              } else if (!Objects.equals(type, today.get(path))) {
                throw RowConverter.changed(path, type, String.valueOf(today.get(path)));
              }
            });
    try {
      return RefCodec.read(value.value(), typeOf(value.name()));
    } catch (RuntimeException e) {
      throw new IllegalArgumentException(
          "the value of " + value.name() + " cannot be made again: " + e.getMessage(), e);
    }
  }

  private Type typeOf(String name) {
    return Objects.requireNonNull(types.get(name));
  }
}

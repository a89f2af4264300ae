package dev.nfork.internal.program;

import dev.nfork.internal.check.Verifier;
import dev.nfork.internal.settings.Spelling;
import dev.nfork.internal.text.UsageException;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The NFs in this jar. */
public final class Catalog {
  private static final String SHIPPED = "dev.nfork.examples.";

  private Catalog() {}

  public static Map<String, Program> byName() {
    return byName(Catalog.class.getClassLoader());
  }

  public static Map<String, Program> byName(ClassLoader loader) {
    Map<String, Program> programs = new TreeMap<>();
    for (Program program : ServiceLoader.load(Program.class, loader)) {
      Program other = programs.put(program.declaration().name(), program);
      if (other != null) {
        throw new UsageException(
            "%s and %s are both named '%s'; rename one in its @NetworkFunction"
                .formatted(
                    other.declaration().type().getName(),
                    program.declaration().type().getName(),
                    program.declaration().name()));
      }
    }
    if (programs.isEmpty()) {
      throw new UsageException(
          "this jar holds no NF; mark a class with @NetworkFunction and run mvn package");
    }
    return programs;
  }

  /** An NF or a {@link Chain}. The name may be left out when the jar has a {@link #soleNf}. */
  public static Program find(@Nullable String name) {
    return find(name, byName());
  }

  /** The same, among some NFs. */
  public static Program find(@Nullable String name, Map<String, Program> programs) {
    if (name != null && Chain.isNamedBy(name)) {
      return Chain.of(name, stage -> find(stage, programs));
    }
    Program program = name == null ? soleNf(programs) : programs.get(name);
    if (program == null) {
      throw new UsageException(
          name == null
              ? "name an NF: " + String.join(", ", programs.keySet())
              : Spelling.unknown("NF", name, programs.keySet()));
    }
    Verifier.require(program.declaration().type());
    return program;
  }

  /** The only one, or else the only one that is the user's own; or null. */
  public static @Nullable Program soleNf(Map<String, Program> programs) {
    List<Program> own =
        programs.values().stream()
            .filter(
                each ->
                    programs.size() == 1
                        || !each.declaration().type().getName().startsWith(SHIPPED))
            .toList();
    return own.size() == 1 ? own.getFirst() : null;
  }
}

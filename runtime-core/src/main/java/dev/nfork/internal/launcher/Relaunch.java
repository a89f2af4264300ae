package dev.nfork.internal.launcher;

import dev.nfork.internal.jit.TunedJvm;
import dev.nfork.internal.observe.Observed;
import dev.nfork.internal.observe.ObservedLoader;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Decides, before any option is parsed, in which JVM and which copy of the runtime a command runs.
 */
final class Relaunch {
  private static final Map<ObservedLoader.Mode, ClassLoader> LOADERS = new ConcurrentHashMap<>();

  private Relaunch() {}

  /** Replaces the JVM if the command's speed matters, or if it could not end a stuck handler. */
  static void setJvmFlags(List<String> args) {
    if (args.isEmpty() || Observed.POSSIBLE) {
      return;
    }
    boolean guarded = Set.of("bench", "verify", "profile", "tune").contains(args.getFirst());
    boolean timed =
        Set.of("run", "bench", "profile", "tune").contains(args.getFirst())
            && !has(args, "--simulate");
    if (timed || (guarded && !TunedJvm.pollsInLoops())) {
      TunedJvm.restart(/* polls= */ guarded);
    }
  }

  /**
   * The launcher's main class in the observed copy that the command needs, if it is not this one.
   */
  static Optional<Class<?>> observedMain(List<String> args) {
    String command = args.isEmpty() ? "" : args.getFirst();
    boolean observes =
        switch (command) {
          case "verify", "profile", "tune" -> true;
          case "run" -> has(args, "--profile") || has(args, "--trace");
          default -> false;
        };
    boolean isControlled =
        Set.of("run", "bench").contains(command)
            && (has(args, "--control") || has(args, "--take-over"));
    if (!(observes || isControlled) || Observed.POSSIBLE) {
      return Optional.empty();
    }
    boolean simulates =
        command.equals("verify") ? !has(args, "--threads") : has(args, "--simulate");
    ObservedLoader.Mode mode =
        !observes
            ? ObservedLoader.Mode.ON_DEMAND
            : simulates ? ObservedLoader.Mode.IN_SIMULATOR : ObservedLoader.Mode.ON_THREADS;
    try {
      ClassLoader loader =
          LOADERS.computeIfAbsent(
              mode, _ -> new ObservedLoader(Relaunch.class.getClassLoader(), mode));
      return Optional.of(loader.loadClass(Relaunch.class.getPackageName() + ".Main"));
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException(e);
    }
  }

  private static boolean has(List<String> args, String option) {
    return args.stream()
        .anyMatch(
            arg ->
                arg.equals(option)
                    || (arg.startsWith(option + "=") && !arg.equals(option + "=false")));
  }
}

package dev.nfork.internal.sim;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/**
 * Code that can be suspended anywhere. It wraps the JDK's internal continuation, since a switch
 * between virtual threads costs ten times as much, and their order is not ours to choose.
 */
final class Coroutine {
  private static final Object SCOPE;
  private static final MethodHandle MAKE;
  private static final MethodHandle RUN;
  private static final MethodHandle YIELD;

  static {
    try {
      Class<?> scope = Class.forName("jdk.internal.vm.ContinuationScope");
      Class<?> type = Class.forName("jdk.internal.vm.Continuation");
      MethodHandles.Lookup lookup = MethodHandles.lookup();
      SCOPE = scope.getConstructor(String.class).newInstance("nfork");
      MAKE =
          lookup
              .unreflectConstructor(type.getConstructor(scope, Runnable.class))
              .asType(MethodType.methodType(Object.class, Object.class, Runnable.class));
      RUN =
          lookup
              .unreflect(type.getMethod("run"))
              .asType(MethodType.methodType(void.class, Object.class));
      YIELD =
          lookup
              .unreflect(type.getMethod("yield", scope))
              .asType(MethodType.methodType(void.class, Object.class));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(
          "the simulator needs java -jar, or --add-opens java.base/jdk.internal.vm=ALL-UNNAMED", e);
    }
  }

  private final Object continuation;
  private boolean done;

  Coroutine(Runnable body) {
    Runnable whole =
        () -> {
          body.run();
          done = true;
        };
    try {
      continuation = (Object) MAKE.invokeExact(SCOPE, whole);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  /** Runs the body until it suspends or ends, and says whether it has more to do. */
  boolean resume() {
    try {
      RUN.invokeExact(continuation);
      return !done;
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  /** Returns to the caller of {@link #resume}. */
  static void suspend() {
    try {
      YIELD.invokeExact(SCOPE);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  private static RuntimeException unchecked(Throwable thrown) {
    return thrown instanceof RuntimeException runtime ? runtime : new IllegalStateException(thrown);
  }
}

package dev.nfork.internal.checks;

import com.google.auto.service.AutoService;
import com.google.errorprone.BugPattern;
import com.google.errorprone.VisitorState;
import com.google.errorprone.bugpatterns.BugChecker;
import com.google.errorprone.util.ASTHelpers;
import com.sun.source.tree.Tree;
import com.sun.tools.javac.code.Symbol.ClassSymbol;
import com.sun.tools.javac.code.Symbol.MethodSymbol;
import com.sun.tools.javac.code.Type;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Refuses to start, wait for or depend on a thread. */
@AutoService(BugChecker.class)
@BugPattern(
    summary = "Handler code cannot use threads.",
    severity = BugPattern.SeverityLevel.ERROR,
    linkType = BugPattern.LinkType.NONE,
    suppressionAnnotations = {},
    disableable = false)
public final class HandlerThread extends HandlerRule {
  private static final Set<String> CLASSES =
      Set.of(
          "java.lang.Thread",
          "java.lang.ThreadGroup",
          "java.lang.ThreadLocal",
          "java.lang.ref.Cleaner",
          "java.util.Timer",
          "java.util.TimerTask");

  /** Methods of otherwise harmless classes, and their overrides. */
  private static final Map<String, Set<String>> METHODS =
      Map.of(
          "java.lang.Object", Set.of("wait", "notify", "notifyAll"),
          "java.util.Arrays", Set.of("parallelSort", "parallelPrefix", "parallelSetAll"),
          "java.util.Collection", Set.of("parallelStream"),
          "java.util.concurrent.TimeUnit", Set.of("sleep", "timedWait", "timedJoin"),
          "java.util.stream.BaseStream", Set.of("parallel"));

  @Override
  @Nullable String objection(Tree tree, VisitorState state) {
    ClassSymbol type = namedClass(tree);
    if (type == null) {
      return null;
    }
    for (Type supertype : state.getTypes().closure(type.type)) {
      String name = supertype.tsym.getQualifiedName().toString();
      if (CLASSES.contains(name)) {
        return refuse(supertype.tsym.getSimpleName().toString());
      }
      if (ASTHelpers.getSymbol(tree) instanceof MethodSymbol method
          && METHODS.getOrDefault(name, Set.of()).contains(method.name.toString())
          && supertype
                  .tsym
                  .members()
                  .findFirst(
                      method.name,
                      banned ->
                          banned.equals(method)
                              || method.overrides(banned, type, state.getTypes(), false))
              != null) {
        return refuse(method.name + "()");
      }
    }
    return null;
  }

  private static String refuse(String what) {
    return "Handler code cannot use "
        + what
        + ": NFork runs the threads, so waiting stalls a core's packets and work on another thread"
        + " escapes the transaction. Do the work in the handler, later work in a @PeriodicHandler,"
        + " and keep per-core data in a Distributed.";
  }
}

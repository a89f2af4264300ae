package dev.nfork.internal.checks;

import com.google.auto.service.AutoService;
import com.google.errorprone.BugPattern;
import com.google.errorprone.VisitorState;
import com.google.errorprone.bugpatterns.BugChecker;
import com.sun.source.tree.Tree;
import com.sun.tools.javac.code.Symbol.ClassSymbol;
import org.jspecify.annotations.Nullable;

/** Refuses atomics and the rest of {@code java.util.concurrent}, except for converting units. */
@AutoService(BugChecker.class)
@BugPattern(
    summary = "Handler code cannot use atomics or java.util.concurrent.",
    severity = BugPattern.SeverityLevel.ERROR,
    linkType = BugPattern.LinkType.NONE,
    suppressionAnnotations = {},
    disableable = false)
public final class HandlerConcurrent extends HandlerRule {
  private static final String PACKAGE = "java.util.concurrent.";

  @Override
  @Nullable String objection(Tree tree, VisitorState state) {
    ClassSymbol type = namedClass(tree);
    if (type == null) {
      return null;
    }
    String name = type.getQualifiedName().toString();
    if (!name.startsWith(PACKAGE) || name.equals(PACKAGE + "TimeUnit")) {
      return null;
    }
    return "Handler code cannot use %s: it works outside the transaction, so what it does is not undone when a handler is retried. %s"
        .formatted(type.getSimpleName(), replacement(name.substring(PACKAGE.length())));
  }

  private static String replacement(String name) {
    if (name.startsWith("atomic.")) {
      return "Count with context.count(name), or use a plain field of a @State class in a"
          + " Distributed or a SharedVector.";
    }
    if (name.startsWith("locks.")) {
      return "Remove the lock: each handler is already atomic.";
    }
    if (name.equals("ThreadLocalRandom")) {
      return "Use context.random().";
    }
    return "Keep shared data in a SharedMap or a SharedVector, and do background work in a"
        + " @PeriodicHandler.";
  }
}

package dev.nfork.internal.checks;

import com.google.auto.service.AutoService;
import com.google.errorprone.BugPattern;
import com.google.errorprone.VisitorState;
import com.google.errorprone.bugpatterns.BugChecker;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.SynchronizedTree;
import com.sun.source.tree.Tree;
import javax.lang.model.element.Modifier;
import org.jspecify.annotations.Nullable;

/** Refuses {@code synchronized} blocks and methods. */
@AutoService(BugChecker.class)
@BugPattern(
    summary =
        "Handler code cannot use synchronized: a lock stalls other cores, and what it guards is"
            + " not undone when a handler is retried. Remove it, and keep shared data in"
            + " @AggregateState, where each handler is already atomic.",
    severity = BugPattern.SeverityLevel.ERROR,
    linkType = BugPattern.LinkType.NONE,
    suppressionAnnotations = {},
    disableable = false)
public final class HandlerSynchronized extends HandlerRule {
  @Override
  @Nullable String objection(Tree tree, VisitorState state) {
    boolean locks =
        tree instanceof SynchronizedTree
            || (tree instanceof MethodTree method
                && method.getModifiers().getFlags().contains(Modifier.SYNCHRONIZED));
    return locks ? message() : null;
  }
}

package dev.nfork.internal.checks;

import com.google.auto.service.AutoService;
import com.google.errorprone.BugPattern;
import com.google.errorprone.VisitorState;
import com.google.errorprone.bugpatterns.BugChecker;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import javax.lang.model.element.Modifier;
import org.jspecify.annotations.Nullable;

/** Refuses {@code volatile} fields. */
@AutoService(BugChecker.class)
@BugPattern(
    summary =
        "Handler code cannot use a volatile field: it is outside the transaction, so cores race on"
            + " it and a retried handler writes it twice. Use a plain field of a @PacketSetState"
            + " or @State class, or a SharedRef for a value that is replaced whole.",
    severity = BugPattern.SeverityLevel.ERROR,
    linkType = BugPattern.LinkType.NONE,
    suppressionAnnotations = {},
    disableable = false)
public final class HandlerVolatile extends HandlerRule {
  @Override
  @Nullable String objection(Tree tree, VisitorState state) {
    return tree instanceof VariableTree field
            && field.getModifiers().getFlags().contains(Modifier.VOLATILE)
        ? message()
        : null;
  }
}

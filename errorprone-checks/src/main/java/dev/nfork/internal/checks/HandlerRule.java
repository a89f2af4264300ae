package dev.nfork.internal.checks;

import com.google.errorprone.VisitorState;
import com.google.errorprone.bugpatterns.BugChecker;
import com.google.errorprone.bugpatterns.BugChecker.CompilationUnitTreeMatcher;
import com.google.errorprone.matchers.Description;
import com.google.errorprone.util.ASTHelpers;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.TreeScanner;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.code.Symbol.ClassSymbol;
import com.sun.tools.javac.tree.JCTree;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A rule for {@link HandlerCode}. It reports at most one error per line. */
abstract class HandlerRule extends BugChecker implements CompilationUnitTreeMatcher {
  /** What is wrong with this one node, why, and what to use instead; null if it is allowed. */
  abstract @Nullable String objection(Tree tree, VisitorState state);

  @Override
  public final Description matchCompilationUnit(CompilationUnitTree file, VisitorState state) {
    HandlerCode code = HandlerCode.of(state);
    Set<Long> reportedLines = new HashSet<>();
    new TreeScanner<@Nullable Void, @Nullable List<String>>() {
      @Override
      public @Nullable Void scan(@Nullable Tree tree, @Nullable List<String> outerRoute) {
        if (tree == null) {
          return null;
        }
        List<String> route = outerRoute != null ? outerRoute : code.routeTo(tree);
        // What javac infers, such as the type of a var, has no position.
        int position = ((JCTree) tree).getPreferredPosition();
        if (route != null && position >= 0) {
          String objection = objection(tree, state);
          if (objection != null && reportedLines.add(file.getLineMap().getLineNumber(position))) {
            state.reportMatch(buildDescription(tree).setMessage(explain(objection, route)).build());
          }
        }
        return super.scan(tree, route);
      }
    }.scan(file, null);
    return Description.NO_MATCH;
  }

  /** The class that an expression names, or whose member it names. */
  static @Nullable ClassSymbol namedClass(Tree tree) {
    Symbol symbol = tree instanceof ExpressionTree ? ASTHelpers.getSymbol(tree) : null;
    if (symbol instanceof ClassSymbol type) {
      return type;
    }
    return symbol != null && symbol.owner instanceof ClassSymbol owner ? owner : null;
  }

  private static String explain(String objection, List<String> route) {
    return route.size() == 1
        ? objection
        : objection + " Reached through " + String.join(" -> ", route) + ".";
  }
}

package dev.nfork.internal.checks;

import com.google.errorprone.VisitorState;
import com.google.errorprone.util.ASTHelpers;
import com.sun.source.tree.BlockTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.TreeScanner;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.code.Symbol.ClassSymbol;
import com.sun.tools.javac.code.Symbol.MethodSymbol;
import com.sun.tools.javac.code.Symbol.VarSymbol;
import com.sun.tools.javac.code.Type;
import com.sun.tools.javac.code.Types;
import com.sun.tools.javac.comp.Enter;
import com.sun.tools.javac.tree.JCTree;
import com.sun.tools.javac.tree.JCTree.JCClassDecl;
import com.sun.tools.javac.tree.TreeInfo;
import dev.nfork.NetworkFunction;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * The members in this compilation that a handler can reach: all of each NF class, its nested
 * classes and its supertypes, and whatever those refer to in turn.
 *
 * <p>Error Prone visits one file at a time, but under {@code -XDcompilePolicy=simple} javac has
 * resolved every file before the first visit, so the whole compilation is walked once, up front.
 *
 * <p>A virtual call is not followed to every override, or one {@code toString()} would draw in
 * unrelated classes. Instead, creating an object reaches all of its overriding methods.
 */
final class HandlerCode {
  private final Types types;
  private final Map<Symbol, Tree> declarations = new HashMap<>();
  private final Map<Tree, List<String>> routes = new HashMap<>();
  private final Queue<Tree> unscanned = new ArrayDeque<>();

  static HandlerCode of(VisitorState state) {
    HandlerCode code = state.context.get(HandlerCode.class);
    if (code == null) {
      code = new HandlerCode(state);
      state.context.put(HandlerCode.class, code);
    }
    return code;
  }

  private HandlerCode(VisitorState state) {
    types = state.getTypes();
    List<ClassSymbol> functions = new ArrayList<>();
    for (var scope : Enter.instance(state.context).getEnvs()) {
      if (scope.tree instanceof JCClassDecl type && type.sym != null) {
        declare(type);
        if (ASTHelpers.hasAnnotation(type.sym, NetworkFunction.class.getName(), state)) {
          functions.add(type.sym);
        }
      }
    }
    // The same sources always give the same messages.
    functions.sort(Comparator.comparing(ClassSymbol::className));
    for (ClassSymbol function : functions) {
      sourceSupertypes(function).forEach(this::reachWhole);
    }
    while (!unscanned.isEmpty()) {
      follow(unscanned.remove());
    }
  }

  /**
   * The members that lead from an NF to this member or supertype clause, itself included; null if
   * no handler reaches it.
   */
  @Nullable List<String> routeTo(Tree member) {
    return routes.get(member);
  }

  private void declare(JCClassDecl type) {
    declarations.put(type.sym, type);
    for (JCTree member : type.defs) {
      Symbol symbol = TreeInfo.symbolFor(member);
      if (symbol != null) {
        declarations.put(symbol, member);
      }
    }
  }

  private void reachWhole(ClassTree type) {
    reachSupertypeClauses(type, List.of());
    for (Tree member : type.getMembers()) {
      if (member instanceof ClassTree nested) {
        reachWhole(nested);
      } else {
        reach(type, member, List.of());
      }
    }
  }

  private void follow(Tree member) {
    List<String> route = routes.getOrDefault(member, List.of());
    new TreeScanner<@Nullable Void, @Nullable Void>() {
      @Override
      public @Nullable Void scan(@Nullable Tree tree, @Nullable Void unused) {
        if (tree instanceof ExpressionTree) {
          Symbol symbol = ASTHelpers.getSymbol(tree);
          // A constant is copied into its users, and does not initialise its class.
          if (symbol instanceof MethodSymbol
              || (symbol instanceof VarSymbol field && field.getConstValue() == null)) {
            use(symbol.baseSymbol(), route);
          }
        }
        return super.scan(tree, null);
      }
    }.scan(member, null);
  }

  private void use(Symbol symbol, List<String> route) {
    if (!(symbol.owner instanceof ClassSymbol owner)) {
      return;
    }
    Tree declaration = declarations.get(symbol);
    if (declaration != null && declarations.get(owner) instanceof ClassTree type) {
      reach(type, declaration, route);
    }
    for (ClassTree type : sourceSupertypes(owner)) {
      if (symbol.isConstructor()) {
        reachSupertypeClauses(type, route);
      }
      for (Tree member : type.getMembers()) {
        if (runsImplicitly(member, owner, symbol.isConstructor())) {
          reach(type, member, route);
        }
      }
    }
  }

  /** Whether using a class, or creating an object of it, can run a member that is never named. */
  private boolean runsImplicitly(Tree member, ClassSymbol used, boolean created) {
    return switch (member) {
      case BlockTree block -> created || block.isStatic();
      case VariableTree field ->
          field.getInitializer() != null
              && (created || ASTHelpers.isStatic(ASTHelpers.getSymbol(field)));
      case MethodTree method -> created && overridesIn(used, ASTHelpers.getSymbol(method));
      default -> false;
    };
  }

  /** An inherited method can implement an interface that only the subclass declares. */
  private boolean overridesIn(ClassSymbol type, MethodSymbol method) {
    for (Type supertype : types.closure(type.type)) {
      for (Symbol other : supertype.tsym.members().getSymbolsByName(method.name)) {
        if (!other.equals(method) && method.overrides(other, type, types, false)) {
          return true;
        }
      }
    }
    return false;
  }

  private List<ClassTree> sourceSupertypes(ClassSymbol type) {
    List<ClassTree> trees = new ArrayList<>();
    for (Type supertype : types.closure(type.type)) {
      if (declarations.get(supertype.tsym) instanceof ClassTree tree) {
        trees.add(tree);
      }
    }
    return trees;
  }

  private void reachSupertypeClauses(ClassTree type, List<String> from) {
    if (type.getExtendsClause() != null) {
      reach(type, type.getExtendsClause(), from);
    }
    type.getImplementsClause().forEach(clause -> reach(type, clause, from));
  }

  private void reach(ClassTree type, Tree member, List<String> from) {
    if (!routes.containsKey(member)) {
      List<String> route = new ArrayList<>(from);
      route.add(label(type, member));
      routes.put(member, route);
      unscanned.add(member);
    }
  }

  private static String label(ClassTree type, Tree member) {
    String owner = type.getSimpleName().toString();
    return switch (member) {
      case MethodTree method when method.getReturnType() == null -> "new " + owner;
      case MethodTree method -> owner + "." + method.getName();
      case VariableTree field -> owner + "." + field.getName();
      default -> owner;
    };
  }
}

package dev.nfork.internal.profile;

import dev.nfork.internal.observe.Sites;
import dev.nfork.internal.tx.Evidence.Use;
import java.lang.classfile.CodeElement;
import java.lang.classfile.CodeModel;
import java.lang.classfile.Instruction;
import java.lang.classfile.MethodModel;
import java.lang.classfile.Opcode;
import java.lang.classfile.instruction.ConvertInstruction;
import java.lang.classfile.instruction.FieldInstruction;
import java.lang.classfile.instruction.InvokeDynamicInstruction;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.classfile.instruction.LineNumber;
import java.lang.constant.ConstantDesc;
import java.lang.constant.DirectMethodHandleDesc;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** What one of the user's methods calls, and what it does with fields. */
final class MethodFacts {
  record Call(String owner, String name, String descriptor) {}

  private static final String CHANGES_A_STRUCTURE = "set|put|remove|allocate|free|update|refresh";

  final List<Call> calls = new ArrayList<>();

  private final String path;
  private final Set<Integer> lines = new HashSet<>();
  private final Map<Sites.Line, Use> uses = new HashMap<>();

  /** By {@code owner.field}, less those that only served to add to the field or to raise it. */
  private final Map<String, Integer> reads = new HashMap<>();

  private final Set<String> assignedTypes = new HashSet<>();
  private boolean changesStructure;
  private int line;

  /** What an assignment would be if it came next. */
  private Use onStack = Use.OTHER;

  /** Whether the expression keeps the value of its assignment, as {@code ++a.n > 9} does. */
  private boolean keepsValue;

  MethodFacts(MethodModel method) {
    path = Sites.pathOf(method.parent().orElseThrow());
    for (CodeElement element : method.code().map(CodeModel::elementList).orElse(List.of())) {
      if (element instanceof LineNumber number) {
        line = number.line();
        lines.add(line);
      } else if (element instanceof Instruction instruction) {
        onStack = see(instruction);
      }
    }
  }

  boolean has(Sites.Line place) {
    return path.equals(place.path()) && lines.contains(place.number());
  }

  Optional<Use> useAt(Sites.Line assignment) {
    return Optional.ofNullable(uses.get(assignment));
  }

  boolean reads(String field) {
    return reads.getOrDefault(field, 0) > 0;
  }

  /** Whether it changes a structure, or an object of another class. */
  boolean changesMoreThan(Class<?> type) {
    return changesStructure || !Set.of(type.getName().replace('.', '/')).containsAll(assignedTypes);
  }

  private Use see(Instruction instruction) {
    return switch (instruction) {
      case FieldInstruction field -> see(field);
      case InvokeInstruction call -> see(call);
      case InvokeDynamicInstruction lambda -> see(lambda);
      case ConvertInstruction _ -> onStack;
      default ->
          switch (instruction.opcode()) {
            case IADD, LADD, FADD, DADD, ISUB, LSUB, FSUB, DSUB -> Use.SUM;
            case DUP_X1, DUP2_X1 -> {
              keepsValue = true;
              yield onStack;
            }
            default -> Use.OTHER;
          };
    };
  }

  private Use see(FieldInstruction access) {
    String owner = access.owner().asInternalName();
    String name = access.name().stringValue();
    String field = owner + "." + name;
    if (access.opcode() == Opcode.GETFIELD) {
      reads.merge(field, 1, Integer::sum);
    } else if (access.opcode() == Opcode.PUTFIELD) {
      boolean folds = onStack == Use.SUM || onStack == Use.MAXIMUM;
      uses.put(new Sites.Line(path, line, name), folds && !reads(field) ? Use.OTHER : onStack);
      if (folds && reads(field) && !keepsValue) {
        reads.merge(field, -1, Integer::sum);
      }
      keepsValue = false;
      assignedTypes.add(owner);
    }
    return Use.OTHER;
  }

  private Use see(InvokeInstruction call) {
    String owner = call.owner().asInternalName();
    String name = call.name().stringValue();
    calls.add(new Call(owner, name, call.type().stringValue()));
    changesStructure |= owner.startsWith("dev/nfork/state/") && name.matches(CHANGES_A_STRUCTURE);
    return switch (owner + "." + name) {
      case "java/lang/Math.max" -> Use.MAXIMUM;
      case "dev/nfork/Context.now" -> Use.TIME;
      default -> Use.OTHER;
    };
  }

  private Use see(InvokeDynamicInstruction lambda) {
    for (ConstantDesc argument : lambda.bootstrapArgs()) {
      if (argument instanceof DirectMethodHandleDesc body) {
        String owner = body.owner().descriptorString().replaceAll("^L|;$", "");
        calls.add(new Call(owner, body.methodName(), body.lookupDescriptor()));
      }
    }
    return Use.OTHER;
  }
}

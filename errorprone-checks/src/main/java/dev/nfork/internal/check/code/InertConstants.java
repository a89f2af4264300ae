package dev.nfork.internal.check.code;

import java.lang.classfile.Attributes;
import java.lang.classfile.FieldModel;
import java.lang.classfile.Instruction;
import java.lang.classfile.MethodModel;
import java.lang.classfile.Opcode;
import java.lang.classfile.instruction.ConstantInstruction;
import java.lang.classfile.instruction.ExceptionCatch;
import java.lang.classfile.instruction.FieldInstruction;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.classfile.instruction.NewObjectInstruction;
import java.lang.constant.ConstantDescs;
import java.lang.constant.DynamicConstantDesc;
import java.lang.reflect.AccessFlag;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Finds the statements of a static initialiser that give a constant its value and do nothing else.
 * What such a statement has read, be it a clock, can matter only to code that reads the constant.
 *
 * <p>It has no branch, uses no variable, and reads only constants that are numbers or strings. So
 * each object that it holds is new or immutable, and its constructors can write to nothing older.
 */
public final class InertConstants {
  /** Members that handlers may not use, but that change nothing which was there before. */
  private static final Set<String> INERT =
      Set.of(
          "java/lang/Object.new()",
          "java/lang/Record.new()",
          "java/lang/System.currentTimeMillis()",
          "java/lang/System.nanoTime()",
          "java/lang/System.getProperty(String)",
          "java/lang/System.getProperty(String,String)",
          "java/lang/System.getenv(String)",
          "java/lang/Boolean.getBoolean(String)",
          "java/lang/ThreadLocal.new()",
          "java/util/Random.new()",
          "java/util/concurrent/ConcurrentHashMap.new()",
          "java/util/concurrent/atomic/AtomicInteger.new()",
          "java/util/concurrent/atomic/AtomicInteger.new(int)",
          "java/util/concurrent/atomic/AtomicLong.new()",
          "java/util/concurrent/atomic/AtomicLong.new(long)");

  /**
   * The instructions from {@code first} to {@code last}, which sets the field.
   *
   * @param classes those that it initialises, whether or not the field is read
   */
  public record Statement(String field, int first, int last, Set<String> classes) {}

  private final Classes classes;
  private final Methods methods;

  public InertConstants(Classes classes, Methods methods) {
    this.classes = classes;
    this.methods = methods;
  }

  /** Takes a class's name and its static initialiser. */
  public List<Statement> in(String type, Code code) {
    List<Statement> found = new ArrayList<>();
    for (int last = 0; last < code.instructions.size(); last++) {
      if (code.instructions.get(last) instanceof FieldInstruction put
          && put.opcode() == Opcode.PUTSTATIC
          && ownerOfConstant(put).equals(type)) {
        Set<String> used = new HashSet<>();
        int first = startOfValue(code, last, used);
        if (first >= 0 && !isTried(code, first, last)) {
          found.add(new Statement(put.name().stringValue(), first, last, used));
        }
      }
    }
    return found;
  }

  /** Empty for a field that is not final, or is an enum's constant. */
  private String ownerOfConstant(FieldInstruction access) {
    FieldModel field = classes.field(access.owner().asInternalName(), access.name().stringValue());
    return field != null
            && field.flags().has(AccessFlag.FINAL)
            && !field.flags().has(AccessFlag.ENUM)
        ? Classes.nameOf(field.parent())
        : "";
  }

  /**
   * Goes back until the value on the stack is accounted for; -1 if something there is not inert.
   */
  private int startOfValue(Code code, int end, Set<String> used) {
    int at = end;
    for (int wanted = 1; wanted > 0; ) {
      if (at == 0 || code.joins.containsKey(at)) {
        return -1;
      }
      Instruction instruction = code.instructions.get(--at);
      if (!isInert(instruction, used, new HashSet<>()) || gives(instruction) > wanted) {
        return -1;
      }
      wanted += takes(instruction) - gives(instruction);
    }
    return at;
  }

  private static int gives(Instruction instruction) {
    if (instruction instanceof InvokeInstruction call) {
      return call.typeSymbol().returnType().equals(ConstantDescs.CD_void) ? 0 : 1;
    }
    return instruction.opcode() == Opcode.DUP ? 2 : 1;
  }

  private static int takes(Instruction instruction) {
    if (instruction instanceof InvokeInstruction call) {
      return call.typeSymbol().parameterCount() + (call.opcode() == Opcode.INVOKESTATIC ? 0 : 1);
    }
    return switch (instruction.opcode()) {
      case DUP, ARRAYLENGTH, INEG, LNEG, FNEG, DNEG -> 1;
      default ->
          switch (instruction.opcode().kind()) {
            case OPERATOR -> 2;
            case CONVERT -> 1;
            default -> 0;
          };
    };
  }

  private boolean isInert(Instruction instruction, Set<String> used, Set<Member> entered) {
    return switch (instruction.opcode().kind()) {
      case OPERATOR, CONVERT -> true;
      case STACK -> instruction.opcode() == Opcode.DUP;
      case CONSTANT ->
          !(instruction instanceof ConstantInstruction.LoadConstantInstruction constant
              && constant.constantValue() instanceof DynamicConstantDesc);
      case FIELD_ACCESS -> readsPlainConstant((FieldInstruction) instruction, used);
      case NEW_OBJECT -> {
        String type = ((NewObjectInstruction) instruction).className().asInternalName();
        used.add(type);
        yield methods.find(type, "finalize", ConstantDescs.MTD_void) == null;
      }
      case INVOKE -> isInertCall((InvokeInstruction) instruction, used, entered);
      default -> false;
    };
  }

  private boolean readsPlainConstant(FieldInstruction access, Set<String> used) {
    String owner = ownerOfConstant(access);
    if (access.opcode() != Opcode.GETSTATIC || owner.isEmpty()) {
      return false;
    }
    used.add(owner);
    return access.typeSymbol().isPrimitive() || access.typeSymbol().equals(ConstantDescs.CD_String);
  }

  private boolean isInertCall(InvokeInstruction call, Set<String> used, Set<Member> entered) {
    Member member =
        new Member(call.owner().asInternalName(), call.name().stringValue(), call.typeSymbol());
    MethodModel method = methods.find(member.owner(), member.name(), member.type());
    if (method == null) {
      return INERT.contains(member.owner() + "." + member.signature());
    }
    if (!member.isConstructor() || !entered.add(member)) {
      return false;
    }
    for (Instruction each :
        new Code(method.findAttribute(Attributes.code()).orElseThrow()).instructions) {
      boolean isInert =
          switch (each.opcode().kind()) {
            case LOAD, RETURN -> true;
            default -> each.opcode() == Opcode.PUTFIELD || isInert(each, used, entered);
          };
      if (!isInert) {
        return false;
      }
    }
    return true;
  }

  /** Whether a catch block could tell that the statement has thrown. */
  private static boolean isTried(Code code, int first, int last) {
    for (ExceptionCatch handler : code.handlers) {
      if (code.positionOf(handler.tryStart()) <= last
          && code.positionOf(handler.tryEnd()) > first) {
        return true;
      }
    }
    return false;
  }
}

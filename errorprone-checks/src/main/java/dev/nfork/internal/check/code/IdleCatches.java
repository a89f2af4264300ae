package dev.nfork.internal.check.code;

import java.lang.classfile.Instruction;
import java.lang.classfile.Opcode;
import java.lang.classfile.instruction.BranchInstruction;
import java.lang.classfile.instruction.ExceptionCatch;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.classfile.instruction.LoadInstruction;
import java.util.BitSet;
import java.util.Set;

/**
 * The catch blocks of a method that run only if an object's {@code toString()} throws, as in code
 * that formats a message. They are dead for as long as each such object is a number or a string.
 *
 * @param blocks the instructions that only those catch blocks lead to
 * @param calls the calls that print an object, which is their one argument
 */
public record IdleCatches(BitSet blocks, BitSet calls) {
  /** The JVM may throw an {@code Error} anywhere. */
  private static final Set<String> NO_ERRORS =
      Set.of("java/lang/Exception", "java/lang/RuntimeException");

  public static IdleCatches in(Code code) {
    BitSet blocks = new BitSet();
    BitSet calls = new BitSet();
    if (!code.handlers.isEmpty()) {
      blocks.set(0, code.instructions.size());
      blocks.andNot(code.reachableFrom(0));
    }
    for (ExceptionCatch handler : code.handlers) {
      if (!onlyPrints(code, handler, calls)) {
        blocks.andNot(code.reachableFrom(code.positionOf(handler.handler())));
      }
    }
    return new IdleCatches(blocks, calls);
  }

  private static boolean onlyPrints(Code code, ExceptionCatch handler, BitSet calls) {
    if (handler.catchType().isEmpty()
        || !NO_ERRORS.contains(handler.catchType().get().asInternalName())) {
      return false;
    }
    BitSet found = new BitSet();
    int end = code.positionOf(handler.tryEnd());
    for (int at = code.positionOf(handler.tryStart()); at < end; at++) {
      Opcode.Kind kind = code.instructions.get(at).opcode().kind();
      if (prints(code, at)) {
        found.set(at);
      } else if (kind != Opcode.Kind.LOAD && kind != Opcode.Kind.STORE) {
        return false;
      }
    }
    calls.or(found);
    return !found.isEmpty();
  }

  private static boolean prints(Code code, int at) {
    if (!(code.instructions.get(at) instanceof InvokeInstruction call)) {
      return false;
    }
    String member =
        call.owner().asInternalName() + "." + call.name().stringValue() + call.type().stringValue();
    return member.equals("java/lang/String.valueOf(Ljava/lang/Object;)Ljava/lang/String;")
        || (member.equals("java/lang/Object.toString()Ljava/lang/String;")
            && !code.joins.containsKey(at)
            && loadsNonNull(code, at - 1));
  }

  /** Whether the only way to a variable's load is straight from a test that it is not null. */
  private static boolean loadsNonNull(Code code, int at) {
    int test = -1;
    int ways = 0;
    for (int from = 0; from < code.instructions.size(); from++) {
      Instruction instruction = code.instructions.get(from);
      boolean falls = from == at - 1 && Code.fallsThrough(instruction);
      boolean jumps = Code.targets(instruction).stream().anyMatch(to -> code.positionOf(to) == at);
      ways += (falls ? 1 : 0) + (jumps ? 1 : 0);
      if (instruction instanceof BranchInstruction branch
          && ((falls && branch.opcode() == Opcode.IFNULL)
              || (jumps && branch.opcode() == Opcode.IFNONNULL))) {
        test = from;
      }
    }
    return ways == 1
        && test > 0
        && !code.joins.containsKey(test)
        && code.instructions.get(at) instanceof LoadInstruction used
        && code.instructions.get(test - 1) instanceof LoadInstruction tested
        && used.slot() == tested.slot();
  }
}

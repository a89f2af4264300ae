package dev.nfork.internal.check.flow;

import java.lang.classfile.Label;
import java.lang.classfile.Opcode;
import java.lang.classfile.TypeKind;
import java.lang.classfile.attribute.CodeAttribute;
import java.lang.classfile.instruction.BranchInstruction;
import java.lang.classfile.instruction.OperatorInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The local variables and operand stack at one instruction, a slot each. Where paths join, each
 * slot has a set of its own, into which every path flows. So a reused slot mixes nothing up.
 */
public final class Operands {
  private final Heap heap;
  private final Map<Label, Values[]> joins = new HashMap<>();
  private final int localCount;
  private Values[] slots;
  private int top;

  /** The depth of the stack at each join. */
  private final Map<Label, Integer> tops = new HashMap<>();

  private boolean reachable = true;

  public Operands(Heap heap, CodeAttribute code) {
    this.heap = heap;
    localCount = code.maxLocals();
    slots = new Values[localCount + code.maxStack() + 1];
    Arrays.fill(slots, Values.NONE);
    top = localCount;
  }

  public Values local(int slot) {
    return slots[slot];
  }

  public void setLocal(int slot, Values values) {
    slots[slot] = values;
  }

  public void push(Values values) {
    slots[top++] = values;
  }

  /** Pushes a value of a type; only a reference keeps its things. */
  public void push(TypeKind kind, Values values) {
    for (int i = 0; i < kind.slotSize(); i++) {
      push(kind == TypeKind.REFERENCE ? values : Values.NONE);
    }
  }

  public void pushPlain(TypeKind kind) {
    push(kind, Values.NONE);
  }

  public Values pop() {
    return slots[--top];
  }

  public Values pop(TypeKind kind) {
    top -= kind.slotSize();
    return kind == TypeKind.REFERENCE ? slots[top] : Values.NONE;
  }

  /** Pops a call's arguments, and gives them in order. */
  public List<Values> pop(MethodTypeDesc type, boolean hasReceiver) {
    List<Values> arguments = new ArrayList<>();
    for (ClassDesc parameter : type.parameterList().reversed()) {
      arguments.addFirst(pop(TypeKind.from(parameter)));
    }
    if (hasReceiver) {
      arguments.addFirst(pop());
    }
    return arguments;
  }

  public void shuffle(Opcode opcode) {
    switch (opcode) {
      case POP -> top--;
      case POP2 -> top -= 2;
      case DUP -> duplicate(1, 0);
      case DUP_X1 -> duplicate(1, 1);
      case DUP_X2 -> duplicate(1, 2);
      case DUP2 -> duplicate(2, 0);
      case DUP2_X1 -> duplicate(2, 1);
      case DUP2_X2 -> duplicate(2, 2);
      default -> {
        duplicate(1, 1);
        top--;
      }
    }
  }

  private void duplicate(int count, int skipped) {
    int start = top - count - skipped;
    System.arraycopy(slots, start, slots, start + count, count + skipped);
    System.arraycopy(slots, top, slots, start, count);
    top += count;
  }

  public void operate(OperatorInstruction operator) {
    TypeKind kind = operator.typeKind();
    top -=
        switch (operator.opcode()) {
          case ARRAYLENGTH, INEG, LNEG, FNEG, DNEG -> kind.slotSize();
          case LSHL, LSHR, LUSHR -> kind.slotSize() + 1;
          default -> 2 * kind.slotSize();
        };
    pushPlain(
        switch (operator.opcode()) {
          case LCMP, DCMPL, DCMPG -> TypeKind.INT;
          default -> kind;
        });
  }

  public void branch(BranchInstruction branch) {
    switch (branch.opcode()) {
      case GOTO, GOTO_W -> reachable = false;
      case IFEQ, IFNE, IFLT, IFGE, IFGT, IFLE, IFNULL, IFNONNULL -> top--;
      default -> top -= 2;
    }
    jumpTo(branch.target());
  }

  public void jumpTo(Label target) {
    flowTo(target, top);
    tops.put(target, top);
  }

  /** The locals, as they are now, may reach an exception handler. */
  public void mayThrowTo(Label handler) {
    flowTo(handler, localCount);
  }

  /** What an exception handler starts with on its stack. */
  public Values caughtAt(Label handler) {
    tops.put(handler, localCount + 1);
    return join(handler)[localCount];
  }

  /** The next instruction is not reached from this one. */
  public void stop() {
    reachable = false;
  }

  /** Goes on at a label where paths join. */
  public void arriveAt(Label label) {
    if (reachable) {
      jumpTo(label);
    }
    slots = join(label).clone();
    // Only a later jump leads here: the start of a loop, whose stack is as the jump over it left
    // it.
    top = tops.getOrDefault(label, top);
    reachable = true;
  }

  private void flowTo(Label target, int count) {
    Values[] join = join(target);
    for (int i = 0; i < count; i++) {
      if (!slots[i].equals(Values.NONE) && !slots[i].equals(join[i])) {
        join[i].assign(slots[i]);
      }
    }
  }

  private Values[] join(Label label) {
    Values[] join = joins.get(label);
    if (join == null) {
      join = new Values[slots.length];
      for (int i = 0; i < join.length; i++) {
        join[i] = heap.values();
      }
      joins.put(label, join);
    }
    return join;
  }
}

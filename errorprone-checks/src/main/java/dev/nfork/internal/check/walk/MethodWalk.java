package dev.nfork.internal.check.walk;

import dev.nfork.internal.check.code.Code;
import dev.nfork.internal.check.code.IdleCatches;
import dev.nfork.internal.check.code.InertConstants;
import dev.nfork.internal.check.code.Member;
import dev.nfork.internal.check.code.Names;
import dev.nfork.internal.check.finding.Finding;
import dev.nfork.internal.check.finding.Rule;
import dev.nfork.internal.check.finding.Site;
import dev.nfork.internal.check.flow.Caller;
import dev.nfork.internal.check.flow.Frame;
import dev.nfork.internal.check.flow.Operands;
import dev.nfork.internal.check.flow.Slots;
import dev.nfork.internal.check.flow.Thing;
import dev.nfork.internal.check.flow.Values;
import java.lang.classfile.Instruction;
import java.lang.classfile.Label;
import java.lang.classfile.MethodModel;
import java.lang.classfile.Opcode;
import java.lang.classfile.TypeKind;
import java.lang.classfile.instruction.ArrayLoadInstruction;
import java.lang.classfile.instruction.ArrayStoreInstruction;
import java.lang.classfile.instruction.BranchInstruction;
import java.lang.classfile.instruction.ConstantInstruction;
import java.lang.classfile.instruction.ConvertInstruction;
import java.lang.classfile.instruction.FieldInstruction;
import java.lang.classfile.instruction.InvokeDynamicInstruction;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.classfile.instruction.LoadInstruction;
import java.lang.classfile.instruction.NewMultiArrayInstruction;
import java.lang.classfile.instruction.NewObjectInstruction;
import java.lang.classfile.instruction.NewPrimitiveArrayInstruction;
import java.lang.classfile.instruction.NewReferenceArrayInstruction;
import java.lang.classfile.instruction.OperatorInstruction;
import java.lang.classfile.instruction.ReturnInstruction;
import java.lang.classfile.instruction.StoreInstruction;
import java.lang.classfile.instruction.TypeCheckInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.ConstantDesc;
import java.lang.reflect.AccessFlag;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Goes once through a method's instructions for one frame, and tells the walk what each does. */
final class MethodWalk {
  /** The JIT takes an array apart only if it is this short, and its length is a constant. */
  private static final int MAX_DISSOLVED_ARRAY = 64;

  private final Walk walk;
  private final MethodModel method;
  private final Code code;
  private final Frame frame;
  private final Operands operands;

  /** Null once the catch blocks are followed too. */
  private @Nullable IdleCatches idle;

  // Of the instruction that is being followed.
  private int at;
  private Site site;
  private Values thrown;

  MethodWalk(Walk walk, MethodModel method, Code code, Frame frame, Site site) {
    this.walk = walk;
    this.method = method;
    this.code = code;
    this.frame = frame;
    this.site = site;
    operands = new Operands(walk.heap, code.attribute);
    thrown = frame.thrown;
  }

  /** Leaves out what cannot matter yet, and comes back to it if it ever does. */
  void run() {
    BitSet unread = new BitSet();
    String type = site.type();
    // The user's own code is held to the rules throughout, since it can be changed.
    if (site.method().equals(Names.INITIALISER) && !Names.isBeside(type, walk.nf)) {
      for (InertConstants.Statement each :
          new InertConstants(walk.classes, walk.methods).in(type, code)) {
        unread.set(each.first(), each.last() + 1);
        for (String used : each.classes()) {
          walk.allocations.initialise(used, site.onLine(code.lines.get(each.first())));
        }
        walk.fields.whenRead(type, each.field(), reader -> again(reader).run(each));
      }
    }
    idle = IdleCatches.in(code);
    run(unread, idle.blocks());
  }

  private MethodWalk again(@Nullable Site caller) {
    return new MethodWalk(
        walk, method, code, frame, new Site(site.type(), site.file(), site.method(), 0, caller));
  }

  private void run(InertConstants.Statement statement) {
    for (at = statement.first(); at <= statement.last(); at++) {
      site = site.onLine(code.lines.get(at));
      execute(code.instructions.get(at));
    }
  }

  private void run(BitSet skipped, BitSet dead) {
    bindParameters();
    Throws exceptions = new Throws(walk, code, frame, operands);
    for (at = 0; at < code.instructions.size(); at++) {
      if (dead.get(at)) {
        continue;
      }
      Label join = code.joins.get(at);
      if (join != null) {
        operands.arriveAt(join);
      }
      thrown = exceptions.at(at, join != null || previous() instanceof StoreInstruction);
      site = site.onLine(code.lines.get(at));
      Instruction instruction = code.instructions.get(at);
      if (!skipped.get(at)) {
        execute(instruction);
      }
      if (!Code.fallsThrough(instruction)) {
        operands.stop();
      }
    }
  }

  /** The only instruction that leads to this one, or null. */
  private @Nullable Instruction previous() {
    return at == 0 || code.joins.containsKey(at) ? null : code.instructions.get(at - 1);
  }

  private Caller here(String subject) {
    return new Caller(frame, at, frame.phase, site, subject, thrown);
  }

  private void bindParameters() {
    int index = method.flags().has(AccessFlag.STATIC) ? 0 : 1;
    int slot = index;
    if (index == 1) {
      operands.setLocal(0, frame.parameter(0));
    }
    for (ClassDesc parameter : method.methodTypeSymbol().parameterList()) {
      String type = Names.of(parameter);
      Values given = frame.parameter(index++);
      operands.setLocal(
          slot,
          type.equals(Names.STRING)
              ? walk.heap.stringFrom(given)
              : walk.casts.cast(given, type, frame.phase));
      slot += TypeKind.from(parameter).slotSize();
    }
  }

  /** It switches on kinds, because linking a switch on types takes longer than a whole walk. */
  private void execute(Instruction instruction) {
    switch (instruction.opcode().kind()) {
      case LOAD -> {
        LoadInstruction load = (LoadInstruction) instruction;
        operands.push(load.typeKind(), operands.local(load.slot()));
      }
      case STORE -> {
        StoreInstruction store = (StoreInstruction) instruction;
        operands.setLocal(store.slot(), operands.pop(store.typeKind()));
      }
      case CONSTANT -> constant((ConstantInstruction) instruction);
      case STACK -> operands.shuffle(instruction.opcode());
      case OPERATOR -> operands.operate((OperatorInstruction) instruction);
      case CONVERT -> {
        operands.pop(((ConvertInstruction) instruction).fromType());
        operands.pushPlain(((ConvertInstruction) instruction).toType());
      }
      case BRANCH -> operands.branch((BranchInstruction) instruction);
      case TABLE_SWITCH, LOOKUP_SWITCH -> {
        operands.pop();
        for (Label target : Code.targets(instruction)) {
          operands.jumpTo(target);
        }
      }
      case RETURN ->
          operands.pop(((ReturnInstruction) instruction).typeKind()).flowTo(frame.result);
      case THROW_EXCEPTION -> operands.pop().flowTo(thrown);
      case MONITOR -> {
        operands.pop();
        if (instruction.opcode() == Opcode.MONITORENTER) {
          walk.findings.lock(site, "synchronized");
        }
      }
      case TYPE_CHECK -> checkType((TypeCheckInstruction) instruction);
      case FIELD_ACCESS -> access((FieldInstruction) instruction);
      case ARRAY_LOAD -> {
        TypeKind kind = ((ArrayLoadInstruction) instruction).typeKind();
        operands.pop();
        Values array = operands.pop();
        operands.push(
            kind, kind == TypeKind.REFERENCE ? walk.heap.load(array, Slots.ELEMENTS) : Values.NONE);
      }
      case ARRAY_STORE -> {
        Values value = operands.pop(((ArrayStoreInstruction) instruction).typeKind());
        operands.pop();
        Values array = operands.pop();
        walk.heap.storeElement(array, Slots.ELEMENTS, value);
        walk.writes.write(array, value, here(Finding.ELEMENT));
      }
      case NEW_OBJECT ->
          operands.push(
              walk.allocations.make(
                  ((NewObjectInstruction) instruction).className().asInternalName(), frame, site));
      case NEW_PRIMITIVE_ARRAY ->
          makeArray(
              ((NewPrimitiveArrayInstruction) instruction).typeKind().upperBound().arrayType(), 1);
      case NEW_REF_ARRAY ->
          makeArray(
              ((NewReferenceArrayInstruction) instruction).componentType().asSymbol().arrayType(),
              1);
      case NEW_MULTI_ARRAY -> {
        NewMultiArrayInstruction array = (NewMultiArrayInstruction) instruction;
        makeArray(array.arrayType().asSymbol(), array.dimensions());
      }
      case INVOKE -> call((InvokeInstruction) instruction);
      case INVOKE_DYNAMIC -> {
        InvokeDynamicInstruction call = (InvokeDynamicInstruction) instruction;
        List<Values> arguments = operands.pop(call.typeSymbol(), /* hasReceiver= */ false);
        operands.push(
            TypeKind.from(call.typeSymbol().returnType()),
            DynamicCalls.link(walk, call, arguments, here("+")));
      }
      case NOP, INCREMENT -> {}
      case DISCONTINUED_JSR, DISCONTINUED_RET -> {
        refuse(
            "This class was compiled for Java 5 or older, and cannot be checked. Compile it"
                + " again.");
        boolean pushes = instruction.opcode().kind() == Opcode.Kind.DISCONTINUED_JSR;
        operands.pushPlain(pushes ? TypeKind.INT : TypeKind.VOID);
      }
    }
  }

  private void refuse(String message) {
    walk.findings.add(Rule.UNCHECKED, site, "", message);
  }

  private void constant(ConstantInstruction constant) {
    ConstantDesc value =
        constant instanceof ConstantInstruction.LoadConstantInstruction
            ? constant.constantValue()
            : null;
    if (value instanceof String text) {
      operands.push(walk.heap.literal(text));
    } else if (value instanceof ClassDesc type) {
      operands.push(walk.allocations.classOf(Names.of(type), frame));
    } else {
      if (value != null && !(value instanceof Number)) {
        refuse("Handler code cannot load a computed constant, which NFork cannot follow.");
      }
      operands.pushPlain(constant.typeKind());
    }
  }

  private void checkType(TypeCheckInstruction check) {
    String type = check.type().asInternalName();
    if (Names.isRuntime(type)) {
      walk.findings.runtimeType(type, site, Names.simple(type));
    }
    Values checked = operands.pop();
    if (check.opcode() == Opcode.CHECKCAST) {
      operands.push(walk.casts.cast(checked, type, frame.phase));
    } else {
      operands.pushPlain(TypeKind.INT);
    }
  }

  private void access(FieldInstruction access) {
    TypeKind kind = TypeKind.from(access.typeSymbol());
    Caller from = here(access.name().stringValue());
    switch (access.opcode()) {
      case GETSTATIC -> operands.push(kind, walk.fields.getStatic(access.field(), from));
      case PUTSTATIC -> walk.fields.putStatic(access.field(), operands.pop(kind), from);
      case GETFIELD -> operands.push(kind, walk.fields.get(access.field(), operands.pop(), from));
      default -> {
        Values value = operands.pop(kind);
        walk.fields.put(access.field(), operands.pop(), value, from);
      }
    }
  }

  private void makeArray(ClassDesc type, int dimensions) {
    for (int i = 0; i < dimensions; i++) {
      operands.pop();
    }
    Values array = walk.allocations.makeArray(Names.of(type), dimensions, frame);
    operands.push(array);
    int length =
        previous() instanceof ConstantInstruction constant
                && constant.constantValue() instanceof Integer known
            ? known
            : Integer.MAX_VALUE;
    if (length == 0 && dimensions == 1) {
      walk.heap.store(array, Slots.EMPTY, walk.heap.of(walk.heap.marker(Slots.EMPTY)));
    }
    if (length > MAX_DISSOLVED_ARRAY) {
      walk.findings.allocation("This array", here("new"));
    }
  }

  private void mayFailToPrint(Thing thing) {
    if (idle != null && !walk.casts.alwaysPrints(thing)) {
      idle = null;
      again(site.caller()).run(new BitSet(), new BitSet());
    }
  }

  private void call(InvokeInstruction call) {
    Member member =
        new Member(call.owner().asInternalName(), call.name().stringValue(), call.typeSymbol());
    List<Values> arguments = operands.pop(member.type(), call.opcode() != Opcode.INVOKESTATIC);
    if (idle != null && idle.calls().get(at)) {
      arguments.getFirst().watch(this::mayFailToPrint);
    }
    Instruction last = previous();
    if (last != null && last.opcode() == Opcode.ICONST_0 && member.type().parameterCount() > 0) {
      arguments.set(arguments.size() - 1, Values.FALSE);
    }
    Values result =
        call.opcode() == Opcode.INVOKESTATIC || call.opcode() == Opcode.INVOKESPECIAL
            ? walk.calls.exactly(member, arguments, here(member.subject()))
            : walk.calls.virtually(member, arguments, here(member.subject()));
    operands.push(TypeKind.from(member.type().returnType()), result);
  }
}

package dev.nfork.internal.observe;

import dev.nfork.internal.check.code.ClassSource;
import java.lang.classfile.AttributedElement;
import java.lang.classfile.Attributes;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.CodeElement;
import java.lang.classfile.CodeModel;
import java.lang.classfile.CodeTransform;
import java.lang.classfile.MethodModel;
import java.lang.classfile.Opcode;
import java.lang.classfile.TypeKind;
import java.lang.classfile.instruction.FieldInstruction;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.classfile.instruction.LineNumber;
import java.lang.constant.ClassDesc;
import java.lang.constant.ConstantDescs;
import java.lang.constant.MethodTypeDesc;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;

/**
 * Numbers the places where user code calls a structure, assigns to state or gives a verdict, and
 * makes each tell {@link Sites} its number first. A stack walk would cost microseconds.
 */
final class SiteMarks {
  private static final ClassDesc SITES = ClassDesc.of("dev.nfork.internal.observe.Sites");
  private static final MethodTypeDesc TAKES_INT =
      MethodTypeDesc.of(ConstantDescs.CD_void, ConstantDescs.CD_int);
  private static final Set<String> VERDICTS =
      Set.of("send", "sendVia", "sendInFragments", "sendWithin", "forward", "flood", "drop");
  private static final String STATE = "Ldev/nfork/State;";
  private static final String HOLDER = "dev/nfork/(AddressHolder|Bytes|IntArray|LongArray)";
  private static final String CHANGES_HOLDER = "set.*|append|copyFrom";

  private final ClassSource source;
  private final Map<String, Set<String>> annotations = new ConcurrentHashMap<>();

  /** Each is a source path, a line and an operation. Number 0 is the runtime's own expiry. */
  private final List<String[]> sites =
      new CopyOnWriteArrayList<>(List.<String[]>of(new String[] {"", "0", "expiry"}));

  SiteMarks(ClassSource source) {
    this.source = source;
  }

  List<String[]> sites() {
    return sites;
  }

  byte[] addTo(byte[] bytes, ClassFile classFile) {
    ClassModel type = classFile.parse(bytes);
    if (!mayHaveSites(type)) {
      return bytes;
    }
    String path = Sites.pathOf(type);
    Set<Integer> holderLines = linesThatChangeHolders(type);
    // A merge assigns only to a private total, and a constructor to an object that is not shared.
    return classFile.transformClass(
        type,
        ClassTransform.transformingMethodBodies(
            method ->
                !annotationsOf(method).contains("Ldev/nfork/Merge;")
                    && !(method.methodName().equalsString("<init>")
                        && annotationsOf(type).contains(STATE)),
            CodeTransform.ofStateful(() -> new Marker(path, holderLines))));
  }

  /** A holder does not know its field, so taking it from one on such a line counts as the write. */
  private static Set<Integer> linesThatChangeHolders(ClassModel type) {
    Set<Integer> lines = new HashSet<>();
    int line = 0;
    for (MethodModel method : type.methods()) {
      for (CodeElement element : method.code().map(CodeModel::elementList).orElse(List.of())) {
        if (element instanceof LineNumber number) {
          line = number.line();
        } else if (element instanceof InvokeInstruction call
            && call.owner().asInternalName().matches(HOLDER)
            && call.name().stringValue().matches(CHANGES_HOLDER)) {
          lines.add(line);
        }
      }
    }
    return lines;
  }

  /** It passes over the libraries in the jar, none of which handler code may call. */
  private static boolean mayHaveSites(ClassModel type) {
    return !type.thisClass()
        .asInternalName()
        .matches(
            "(picocli|com/fasterxml|org/agrona|io/aeron|io/airlift|io/prometheus|org/HdrHistogram)/.*");
  }

  private boolean isAnnotated(String type, String annotation) {
    return !type.startsWith("java/")
        && annotations.computeIfAbsent(type, this::readAnnotations).contains(annotation);
  }

  private Set<String> readAnnotations(String type) {
    byte[] bytes = source.bytesOf(type);
    return bytes == null ? Set.of() : annotationsOf(ClassFile.of().parse(bytes));
  }

  private static Set<String> annotationsOf(AttributedElement element) {
    return element.findAttributes(Attributes.runtimeInvisibleAnnotations()).stream()
        .flatMap(attribute -> attribute.annotations().stream())
        .map(annotation -> annotation.className().stringValue())
        .collect(Collectors.toSet());
  }

  private synchronized int number(String path, int line, String operation) {
    sites.add(new String[] {path, Integer.toString(line), operation});
    return sites.size() - 1;
  }

  private final class Marker implements CodeTransform {
    private final String path;
    private final Set<Integer> holderLines;
    private int line;

    Marker(String path, Set<Integer> holderLines) {
      this.path = path;
      this.holderLines = holderLines;
    }

    @Override
    public void accept(CodeBuilder code, CodeElement element) {
      if (element instanceof LineNumber number) {
        line = number.line();
      } else if (element instanceof InvokeInstruction call) {
        String owner = call.owner().asInternalName();
        String method = call.name().stringValue();
        if (owner.startsWith("dev/nfork/state/")
            || (isAnnotated(owner, "Ldev/nfork/spi/Structure;") && !path.startsWith(owner + "."))) {
          code.loadConstant(number(path, line, method)).invokestatic(SITES, "calling", TAKES_INT);
        } else if (owner.matches("dev/nfork/(Packet|Context)") && VERDICTS.contains(method)) {
          code.loadConstant(number(path, line, method)).invokestatic(SITES, "deciding", TAKES_INT);
        }
      } else if (element instanceof FieldInstruction field
          && mayChange(field)
          && isAnnotated(field.owner().asInternalName(), STATE)) {
        copyTarget(code, field);
        code.loadConstant(number(path, line, field.name().stringValue()))
            .invokestatic(
                SITES, "assigning", TAKES_INT.insertParameterTypes(0, ConstantDescs.CD_Object));
      }
      code.with(element);
    }

    private boolean mayChange(FieldInstruction field) {
      return field.opcode() == Opcode.PUTFIELD
          || (field.opcode() == Opcode.GETFIELD
              && holderLines.contains(line)
              && field.type().stringValue().matches("L" + HOLDER + ";"));
    }

    /** Pushes the object whose field it is, which for a store is below the value. */
    private static void copyTarget(CodeBuilder code, FieldInstruction field) {
      if (field.opcode() == Opcode.GETFIELD) {
        code.dup();
      } else if (TypeKind.from(field.typeSymbol()).slotSize() == 1) {
        code.swap().dup_x1();
      } else {
        code.dup2_x1().pop2().dup_x2();
      }
    }
  }
}

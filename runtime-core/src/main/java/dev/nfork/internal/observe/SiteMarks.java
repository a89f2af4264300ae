package dev.nfork.internal.observe;

import dev.nfork.internal.check.code.ClassSource;
import java.lang.classfile.AttributedElement;
import java.lang.classfile.Attributes;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.CodeElement;
import java.lang.classfile.CodeTransform;
import java.lang.classfile.Opcode;
import java.lang.classfile.instruction.FieldInstruction;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.classfile.instruction.LineNumber;
import java.lang.constant.ClassDesc;
import java.lang.constant.ConstantDescs;
import java.lang.constant.MethodTypeDesc;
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
      Set.of("send", "sendVia", "sendInFragments", "sendWithin", "flood", "drop");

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
    String name = type.thisClass().asInternalName();
    String path =
        name.substring(0, name.lastIndexOf('/') + 1)
            + type.findAttribute(Attributes.sourceFile())
                .map(file -> file.sourceFile().stringValue())
                .orElse("Unknown");
    // A merge assigns only to a private total, which would hide the assignment that matters.
    return classFile.transformClass(
        type,
        ClassTransform.transformingMethodBodies(
            method -> !annotationsOf(method).contains("Ldev/nfork/Merge;"),
            CodeTransform.ofStateful(() -> new Marker(path))));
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
    private int line;

    Marker(String path) {
      this.path = path;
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
          && field.opcode() == Opcode.PUTFIELD
          && isAnnotated(field.owner().asInternalName(), "Ldev/nfork/State;")) {
        code.loadConstant(number(path, line, field.name().stringValue()))
            .loadConstant(Here.slotOf(field.owner().asInternalName()))
            .invokestatic(
                SITES, "assigning", TAKES_INT.insertParameterTypes(1, ConstantDescs.CD_int));
      }
      code.with(element);
    }
  }
}

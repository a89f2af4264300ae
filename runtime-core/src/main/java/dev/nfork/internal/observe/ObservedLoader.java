package dev.nfork.internal.observe;

import dev.nfork.internal.check.code.ClassSource;
import java.io.IOException;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassHierarchyResolver;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.CodeElement;
import java.lang.classfile.instruction.FieldInstruction;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.ConstantDescs;
import java.lang.constant.DynamicCallSiteDesc;
import java.lang.constant.MethodTypeDesc;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.util.Enumeration;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Loads the whole class path afresh. The user's classes, which the launcher verifies as they were,
 * get {@link SiteMarks}. For the simulator, the code that touches shared records is pointed at
 * {@link SteppedMemory}.
 */
public final class ObservedLoader extends ClassLoader {
  private static final String MEMORY = "dev/nfork/internal/memory/Memory";
  private static final String OBSERVED = "dev/nfork/internal/observe/Observed";
  private static final DynamicCallSiteDesc SWITCH =
      DynamicCallSiteDesc.of(
          ConstantDescs.ofCallsiteBootstrap(
              ClassDesc.of("dev.nfork.internal.observe.Switch"), "link", ConstantDescs.CD_CallSite),
          "on",
          MethodTypeDesc.of(ConstantDescs.CD_boolean));
  private static final ClassDesc STEPPED = ClassDesc.of("dev.nfork.internal.observe.SteppedMemory");
  private static final Pattern TOUCHES_RECORDS =
      Pattern.compile(
          "dev\\.nfork\\.internal\\.(tx\\.(?!RecordArray)|structures\\.|layout\\.).*|.*_NFork\\$.*");
  private static final Pattern STEPPED_METHOD =
      Pattern.compile("(get|put|compareAndSet|copy(?!Words)).*");

  static {
    registerAsParallelCapable();
  }

  private final ClassLoader source;
  private final ClassFile classFile;
  private final SiteMarks marks;

  /** When the copy is observed. */
  public enum Mode {
    ON_THREADS,
    IN_SIMULATOR,
    /** On real threads, while the {@link Switch} is on. */
    ON_DEMAND
  }

  /** Takes the loader that has the class files. */
  public ObservedLoader(ClassLoader source, boolean simulated) {
    this(source, simulated ? Mode.IN_SIMULATOR : Mode.ON_THREADS);
  }

  public ObservedLoader(ClassLoader source, Mode mode) {
    super(
        switch (mode) {
          case ON_THREADS -> Observed.ON_THREADS;
          case IN_SIMULATOR -> Observed.IN_SIMULATOR;
          case ON_DEMAND -> Observed.ON_DEMAND;
        },
        getPlatformClassLoader());
    this.source = source;
    classFile =
        ClassFile.of(
            ClassFile.ClassHierarchyResolverOption.of(
                ClassHierarchyResolver.defaultResolver()
                    .orElse(ClassHierarchyResolver.ofResourceParsing(source))));
    marks = new SiteMarks(ClassSource.of(source));
  }

  /** For {@link Sites}, which is on the other side of this loader and sees only the JDK's types. */
  public List<String[]> sites() {
    return marks.sites();
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    byte[] bytes = ClassSource.of(source).bytesOf(name.replace('.', '/'));
    if (bytes == null) {
      throw new ClassNotFoundException(name);
    }
    if (Observed.IN_SIMULATOR.equals(getName()) && TOUCHES_RECORDS.matcher(name).matches()) {
      bytes =
          classFile.transformClass(
              classFile.parse(bytes),
              ClassTransform.transformingMethodBodies(ObservedLoader::step));
    } else if (Observed.ON_DEMAND.equals(getName()) && asksIfObserved(name, bytes)) {
      bytes =
          classFile.transformClass(
              classFile.parse(bytes),
              ClassTransform.transformingMethodBodies(ObservedLoader::askSwitch));
    } else if (!name.matches(
        "dev\\.nfork\\.(internal\\..*|(state\\.|spi\\.)?[A-Z].*)|.*_NFork.*")) {
      bytes = marks.addTo(bytes, classFile);
    }
    return defineClass(name, bytes, 0, bytes.length);
  }

  private static boolean asksIfObserved(String name, byte[] bytes) {
    return name.startsWith("dev.nfork.internal.")
        && !name.endsWith(".Observed")
        && new String(bytes, StandardCharsets.ISO_8859_1).contains(OBSERVED);
  }

  private static void askSwitch(CodeBuilder code, CodeElement element) {
    if (element instanceof FieldInstruction field
        && field.owner().asInternalName().equals(OBSERVED)
        && field.name().equalsString("ON")) {
      code.invokedynamic(SWITCH);
    } else {
      code.with(element);
    }
  }

  private static void step(CodeBuilder code, CodeElement element) {
    if (element instanceof InvokeInstruction call
        && call.owner().asInternalName().equals(MEMORY)
        && STEPPED_METHOD.matcher(call.name()).matches()) {
      code.invokestatic(STEPPED, call.name().stringValue(), call.typeSymbol());
    } else {
      code.with(element);
    }
  }

  @Override
  protected @Nullable URL findResource(String name) {
    return source.getResource(name);
  }

  @Override
  protected Enumeration<URL> findResources(String name) throws IOException {
    return source.getResources(name);
  }
}

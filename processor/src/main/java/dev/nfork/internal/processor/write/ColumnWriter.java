package dev.nfork.internal.processor.write;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterizedTypeName;
import dev.nfork.AddressBits;
import dev.nfork.IntArray;
import dev.nfork.IpAddress;
import dev.nfork.LongArray;
import dev.nfork.internal.processor.model.KeyModel;
import dev.nfork.internal.processor.model.KeyModel.Bounded;
import dev.nfork.internal.processor.model.KeyModel.Part;
import dev.nfork.internal.processor.model.Mirrors;
import dev.nfork.internal.processor.model.Scalar;
import dev.nfork.internal.processor.model.StateModel;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.RecordComponentElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.TypeMirror;

/** Writes the description of a state class or a key, by which it is shown, saved and restored. */
final class ColumnWriter {
  private final List<CodeBlock> columns = new ArrayList<>();

  private ColumnWriter() {}

  /** The fields in the order of their declaration, and then the holders in that of their list. */
  static MethodSpec of(StateModel state) {
    ColumnWriter writer = new ColumnWriter();
    Map<String, TypeMirror> types = new HashMap<>();
    for (VariableElement field : Mirrors.instanceFields(state.type())) {
      String name = Mirrors.name(field);
      types.put(name, field.asType());
      if (state.addresses().contains(name)) {
        writer.addAddress(
            name, state.addresses().indexOf(name) * StateModel.ADDRESS_BYTES * Byte.SIZE);
      }
      for (StateModel.Slot slot : state.slots()) {
        if (slot.name().equals(name)) {
          writer.addScalar(
              name,
              field,
              slot.type(),
              slot.scalar(),
              slot.offset() * Byte.SIZE,
              slot.bytes() * Byte.SIZE);
        }
      }
    }
    for (String name : state.holders()) {
      TypeMirror type = Objects.requireNonNull(types.get(name));
      writer.add(
          name,
          Mirrors.is(type, IntArray.class)
              ? "INTS"
              : Mirrors.is(type, LongArray.class) ? "LONGS" : "BYTES",
          0,
          0,
          List.of());
    }
    return writer.method(Modifier.PUBLIC, "columns");
  }

  static MethodSpec of(KeyModel key) {
    ColumnWriter writer = new ColumnWriter();
    writer.addKey(
        "",
        Mirrors.element(key.type()),
        key.type(),
        key.parts().iterator(),
        key.bounded().iterator());
    return writer.method(Modifier.PROTECTED, "keyColumns");
  }

  private void addKey(
      String path,
      Element declared,
      TypeMirror type,
      Iterator<Part> parts,
      Iterator<Bounded> bounded) {
    if (Mirrors.is(type, IpAddress.class)) {
      // Its halves are whole words, and were placed one after the other.
      addAddress(path.isEmpty() ? "address" : path, parts.next().word() * Long.SIZE);
      parts.next();
    } else if (Mirrors.is(type, ElementKind.RECORD)) {
      for (RecordComponentElement component : Mirrors.element(type).getRecordComponents()) {
        addKey(
            (path.isEmpty() ? "" : path + ".") + Mirrors.name(component),
            component,
            component.asType(),
            parts,
            bounded);
      }
    } else if (KeyModel.needsBound(type)) {
      Bounded part = bounded.next();
      String kind = (part.ignoreCase() ? "CASELESS_" : "") + (part.isText() ? "TEXT" : "OCTETS");
      add(path, kind, part.word() * Long.SIZE, part.bytes(), List.of());
    } else {
      Part part = parts.next();
      addScalar(
          path.isEmpty() ? "key" : path,
          declared,
          type,
          part.scalar(),
          part.word() * Long.SIZE + part.shift(),
          part.bits());
    }
  }

  private void addAddress(String name, int bit) {
    add(name, "ADDRESS", bit, 2 * Long.SIZE, List.of());
  }

  private void addScalar(
      String name, Element declared, TypeMirror type, Scalar scalar, int bit, int bits) {
    boolean isAddress = Mirrors.has(declared, AddressBits.class);
    String kind =
        isAddress && scalar == Scalar.INT
            ? "IPV4"
            : isAddress && scalar == Scalar.LONG ? "MAC" : scalar.name();
    add(name, kind, bit, bits, scalar == Scalar.ENUM ? Mirrors.constants(type) : List.of());
  }

  private void add(String name, String kind, int bit, int size, List<String> constants) {
    CodeBlock.Builder column =
        CodeBlock.builder()
            .add(
                "\n$T.of($S, $T.Type.$N, $L, $L",
                RuntimeTypes.COLUMN,
                name,
                RuntimeTypes.COLUMN,
                kind,
                bit,
                size);
    constants.forEach(constant -> column.add(",$W$S", constant));
    columns.add(column.add(")").build());
  }

  private MethodSpec method(Modifier access, String name) {
    return Specs.override(access, name)
        .returns(ParameterizedTypeName.get(ClassName.get(List.class), RuntimeTypes.COLUMN))
        .addStatement("return $T.of($L)", List.class, CodeBlock.join(columns, ","))
        .build();
  }
}

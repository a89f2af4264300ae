package dev.nfork.internal.processor.write;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.FieldSpec;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterizedTypeName;
import com.palantir.javapoet.TypeSpec;
import dev.nfork.internal.holder.Holder;
import dev.nfork.internal.processor.model.Scalar;
import dev.nfork.internal.processor.model.StateModel;
import dev.nfork.internal.processor.model.StateModel.Slot;
import java.util.ArrayList;
import java.util.List;
import javax.lang.model.element.Modifier;

/** Writes the class that copies a state class's fields to and from memory. */
final class LayoutWriter {
  private final StateModel state;
  private final ClassName type;
  private final ClassName name;
  private final EnumCodes enums;

  LayoutWriter(StateModel state, Names names, EnumCodes enums) {
    this.state = state;
    this.enums = enums;
    type = ClassName.get(state.type());
    name = names.layout(state.type());
  }

  TypeSpec write() {
    TypeSpec.Builder layout =
        Specs.nestedClass(name)
            .superclass(ParameterizedTypeName.get(RuntimeTypes.LAYOUT, type))
            .addField(
                FieldSpec.builder(name, "INSTANCE", Modifier.STATIC, Modifier.FINAL)
                    .initializer("new $T()", name)
                    .build())
            .addMethod(
                MethodSpec.constructorBuilder().addStatement("super($L)", state.bytes()).build())
            .addMethod(
                Specs.override(Modifier.PUBLIC, "create")
                    .returns(type)
                    .addStatement("return new $T()", type)
                    .build())
            .addMethod(load())
            .addMethod(store())
            .addMethod(differs())
            .addMethod(ColumnWriter.of(state));
    if (!state.holders().isEmpty()) {
      layout.addMethod(
          Specs.override(Modifier.PUBLIC, "holders")
              .returns(ParameterizedTypeName.get(List.class, Holder.class))
              .addParameter(type, "value")
              .addStatement(
                  "return $L",
                  Specs.listOf(
                      state.holders().stream().map(field -> CodeBlock.of("value.$N", field))))
              .build());
    }
    return layout.build();
  }

  private MethodSpec load() {
    MethodSpec.Builder load = method("load");
    int offset = 0;
    for (String field : state.addresses()) {
      load.addStatement(
          "value.$N.set($L,$W$L)", field, read("Long", offset), read("Long", offset + Long.BYTES));
      offset += StateModel.ADDRESS_BYTES;
    }
    for (Slot slot : state.slots()) {
      if (slot.scalar() == Scalar.ENUM) {
        // Storing a reference costs a write barrier, and the constant seldom changes.
        String local = slot.name() + "Stored";
        load.addStatement("$T $N = $L", slot.type(), local, decode(slot))
            .beginControlFlow("if (value.$N != $N)", slot.name(), local)
            .addStatement("value.$N = $N", slot.name(), local)
            .endControlFlow();
      } else {
        load.addStatement("value.$N = $L", slot.name(), decode(slot));
      }
    }
    return load.build();
  }

  private MethodSpec store() {
    MethodSpec.Builder store = method("store");
    for (Cell cell : cells()) {
      store.addStatement(
          "$T.put$L($L, $L)", RuntimeTypes.MEMORY, cell.width(), at(cell.offset()), cell.bits());
    }
    return store.build();
  }

  private MethodSpec differs() {
    CodeBlock any =
        cells().stream()
            .map(cell -> CodeBlock.of("$L != $L", read(cell.width(), cell.offset()), cell.bits()))
            .collect(CodeBlock.joining("\n|| "));
    return method("differs")
        .returns(boolean.class)
        .addStatement("return $L", any.isEmpty() ? "false" : any)
        .build();
  }

  /** One access to memory, and the bits that the value has for it. */
  private record Cell(String width, int offset, CodeBlock bits) {}

  private List<Cell> cells() {
    List<Cell> cells = new ArrayList<>();
    for (String field : state.addresses()) {
      for (String half : List.of("high", "low")) {
        cells.add(
            new Cell(
                "Long", cells.size() * Long.BYTES, CodeBlock.of("value.$N.$N()", field, half)));
      }
    }
    state.slots().forEach(slot -> cells.add(new Cell(width(slot), slot.offset(), encode(slot))));
    return cells;
  }

  private CodeBlock encode(Slot slot) {
    CodeBlock field = CodeBlock.of("value.$N", slot.name());
    return switch (slot.scalar()) {
      case BOOLEAN, BYTE, SHORT, INT, LONG -> field;
      case CHAR -> CodeBlock.of("(short) $L", field);
      case FLOAT -> CodeBlock.of("$T.floatToRawIntBits($L)", Float.class, field);
      case DOUBLE -> CodeBlock.of("$T.doubleToRawLongBits($L)", Double.class, field);
      case ENUM ->
          CodeBlock.of("($L) $L", slot.bytes() == 1 ? "byte" : "short", enums.encode(field));
    };
  }

  private CodeBlock decode(Slot slot) {
    CodeBlock bits = read(width(slot), slot.offset());
    return switch (slot.scalar()) {
      case BOOLEAN, BYTE, SHORT, INT, LONG -> bits;
      case CHAR -> CodeBlock.of("(char) $L", bits);
      case FLOAT -> CodeBlock.of("$T.intBitsToFloat($L)", Float.class, bits);
      case DOUBLE -> CodeBlock.of("$T.longBitsToDouble($L)", Double.class, bits);
      case ENUM ->
          enums.decode(slot.type(), CodeBlock.of("$L & 0x$L", bits, "FF".repeat(slot.bytes())));
    };
  }

  private MethodSpec.Builder method(String method) {
    return Specs.override(Modifier.PUBLIC, method)
        .addParameter(type, "value")
        .addParameter(long.class, "address");
  }

  private static CodeBlock read(String width, int offset) {
    return CodeBlock.of("$T.get$L($L)", RuntimeTypes.MEMORY, width, at(offset));
  }

  private static String at(int offset) {
    return offset == 0 ? "address" : "address + " + offset;
  }

  private static String width(Slot slot) {
    return switch (slot.bytes()) {
      case Byte.BYTES -> slot.scalar() == Scalar.BOOLEAN ? "Boolean" : "Byte";
      case Short.BYTES -> "Short";
      case Integer.BYTES -> "Int";
      default -> "Long";
    };
  }
}

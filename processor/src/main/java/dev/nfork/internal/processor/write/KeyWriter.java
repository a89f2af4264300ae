package dev.nfork.internal.processor.write;

import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeName;
import dev.nfork.internal.processor.model.KeyModel;
import dev.nfork.internal.processor.model.KeyModel.Bounded;
import dev.nfork.internal.processor.model.KeyModel.Part;
import dev.nfork.internal.processor.model.Mirrors;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.RecordComponentElement;
import javax.lang.model.type.TypeMirror;

/** Writes the methods that pack a map's key into words, and unpack it. */
final class KeyWriter {
  private final KeyModel key;
  private final EnumCodes enums;

  KeyWriter(KeyModel key, EnumCodes enums) {
    this.key = key;
    this.enums = enums;
  }

  /** The first two words are returned, so that they can stay in registers. */
  List<MethodSpec> pack() {
    List<MethodSpec> methods = new ArrayList<>(List.of(returning("firstWord", 0)));
    if (key.words() > 1) {
      methods.add(returning("secondWord", 1));
    }
    if (key.words() > 2 || !key.bounded().isEmpty()) {
      MethodSpec.Builder rest = takingKey("packRest");
      for (int word = 2; word < scalarWords(); word++) {
        rest.addStatement("setKeyWord($L, $L)", word, packed(word));
      }
      for (Bounded part : key.bounded()) {
        rest.addStatement(
            "pack($L, $L, /* ignoreCase= */ $L, $L)",
            part.word(),
            part.bytes(),
            part.ignoreCase(),
            valueAt(part.path()));
      }
      methods.add(rest.build());
    }
    return methods;
  }

  private int scalarWords() {
    return key.bounded().isEmpty() ? key.words() : key.bounded().getFirst().word();
  }

  private MethodSpec returning(String name, int word) {
    Object bits =
        word < scalarWords()
            ? packed(word)
            : key.words() == 0 ? 0 : CodeBlock.of("keyWord($L)", word);
    return takingKey(name).returns(long.class).addStatement("return $L", bits).build();
  }

  private MethodSpec.Builder takingKey(String name) {
    return Specs.override(Modifier.PROTECTED, name).addParameter(TypeName.get(key.type()), "key");
  }

  MethodSpec columns() {
    return ColumnWriter.of(key);
  }

  MethodSpec unpack() {
    return Specs.override(Modifier.PROTECTED, "unpack")
        .returns(TypeName.get(key.type()))
        .addStatement(
            "return $L", construct(key.type(), key.parts().iterator(), key.bounded().iterator()))
        .build();
  }

  private CodeBlock packed(int word) {
    return key.parts().stream()
        .filter(part -> part.word() == word)
        .sorted(Comparator.comparingInt(Part::shift))
        .map(
            part ->
                part.shift() == 0
                    ? encode(part)
                    : CodeBlock.of("$L << $L", encode(part), part.shift()))
        .collect(CodeBlock.joining("$W| "));
  }

  /** A part as a {@code long} with no other bits set. All NaNs are one key, as in a record. */
  private CodeBlock encode(Part part) {
    CodeBlock value = valueAt(part.path());
    return switch (part.scalar()) {
      case BOOLEAN -> CodeBlock.of("($L ? 1L : 0L)", value);
      case BYTE, SHORT, CHAR, INT -> CodeBlock.of("($L & $LL)", value, mask(part));
      case FLOAT -> CodeBlock.of("($T.floatToIntBits($L) & $LL)", Float.class, value, mask(part));
      case LONG -> value;
      case DOUBLE -> CodeBlock.of("$T.doubleToLongBits($L)", Double.class, value);
      case ENUM -> CodeBlock.of("(long) $L", enums.encode(value));
    };
  }

  private static CodeBlock valueAt(List<String> path) {
    return CodeBlock.of(
        "key$L", path.stream().map(step -> "." + step + "()").collect(Collectors.joining()));
  }

  private CodeBlock construct(TypeMirror type, Iterator<Part> parts, Iterator<Bounded> bounded) {
    if (KeyModel.needsBound(type)) {
      Bounded part = bounded.next();
      return CodeBlock.of("$N($L)", part.isText() ? "unpackText" : "unpackBytes", part.word());
    } else if (!Mirrors.is(type, ElementKind.RECORD)) {
      return decode(parts.next());
    }
    List<CodeBlock> components = new ArrayList<>();
    for (RecordComponentElement component : Mirrors.element(type).getRecordComponents()) {
      components.add(construct(component.asType(), parts, bounded));
    }
    return CodeBlock.of("new $T($L)", type, CodeBlock.join(components, ",$W"));
  }

  private CodeBlock decode(Part part) {
    CodeBlock word = CodeBlock.of("keyWord($L)", part.word());
    CodeBlock bits = part.shift() == 0 ? word : CodeBlock.of("($L >>> $L)", word, part.shift());
    return switch (part.scalar()) {
      case BOOLEAN -> CodeBlock.of("($L & 1) != 0", bits);
      case BYTE, SHORT, CHAR, INT ->
          CodeBlock.of("($L) $L", part.scalar().name().toLowerCase(Locale.ROOT), bits);
      case FLOAT -> CodeBlock.of("$T.intBitsToFloat((int) $L)", Float.class, bits);
      case LONG -> bits;
      case DOUBLE -> CodeBlock.of("$T.longBitsToDouble($L)", Double.class, bits);
      case ENUM -> enums.decode(part.type(), CodeBlock.of("(int) $L & $L", bits, mask(part)));
    };
  }

  private static String mask(Part part) {
    return "0x" + Long.toHexString((1L << part.bits()) - 1).toUpperCase(Locale.ROOT);
  }
}

package dev.nfork.internal.processor.model;

import dev.nfork.AddressHolder;
import dev.nfork.Bytes;
import dev.nfork.IntArray;
import dev.nfork.LongArray;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.TypeMirror;

/**
 * Where a state class's fields are in memory: addresses, then scalars from the largest down, which
 * aligns each with no padding.
 *
 * @param addresses the {@link AddressHolder} fields, one after another from offset 0
 * @param holders the fields that the runtime lays out
 */
public record StateModel(
    TypeElement type, List<String> addresses, List<Slot> slots, List<String> holders, int bytes) {
  public static final int ADDRESS_BYTES = 2 * Long.BYTES;

  /** A primitive or enum field. */
  public record Slot(String name, TypeMirror type, Scalar scalar, int bytes, int offset) {}

  /** Whether a field of this type is a holder that the runtime lays out. */
  public static boolean isRegion(TypeMirror type) {
    return Stream.of(Bytes.class, IntArray.class, LongArray.class)
        .anyMatch(holder -> Mirrors.is(type, holder));
  }

  static StateModel of(TypeElement type, NfSource source) {
    List<VariableElement> fields = new ArrayList<>(Mirrors.instanceFields(type));
    fields.sort(
        Comparator.comparingInt((VariableElement field) -> -bytesOf(source.fieldType(type, field)))
            .thenComparing(Mirrors::name));
    List<String> addresses = new ArrayList<>();
    List<Slot> slots = new ArrayList<>();
    List<String> holders = new ArrayList<>();
    int offset = 0;
    for (VariableElement field : fields) {
      String name = Mirrors.name(field);
      TypeMirror fieldType = source.fieldType(type, field);
      int bytes = bytesOf(fieldType);
      if (bytes == ADDRESS_BYTES) {
        addresses.add(name);
      } else if (bytes == 0) {
        holders.add(name);
      } else {
        slots.add(new Slot(name, fieldType, Scalar.of(fieldType).orElseThrow(), bytes, offset));
      }
      offset += bytes;
    }
    return new StateModel(type, addresses, slots, holders, offset);
  }

  private static int bytesOf(TypeMirror type) {
    return Mirrors.is(type, AddressHolder.class)
        ? ADDRESS_BYTES
        : Scalar.of(type).map(scalar -> Math.ceilDiv(scalar.bits(type), Byte.SIZE)).orElse(0);
  }
}

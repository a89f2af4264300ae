package dev.nfork.internal.processor.validate;

import dev.nfork.AddressBits;
import dev.nfork.MaxLength;
import dev.nfork.NetworkFunction;
import dev.nfork.PacketSet;
import dev.nfork.Reassemble;
import dev.nfork.Traffic;
import dev.nfork.internal.processor.model.KeyModel;
import dev.nfork.internal.processor.model.Mirrors;
import dev.nfork.internal.processor.model.Role;
import java.lang.annotation.Annotation;
import java.util.List;
import javax.annotation.processing.RoundEnvironment;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.util.ElementFilter;

/**
 * No annotation is where it can have no effect. A class that can be extended may have handlers and
 * accessors without being an NF, since an NF in another module may inherit them.
 */
final class StrayAnnotationRule {
  private StrayAnnotationRule() {}

  static void check(RoundEnvironment round, Problems problems) {
    for (Role role : Role.values()) {
      for (Element method :
          ElementFilter.methodsIn(round.getElementsAnnotatedWith(role.annotation()))) {
        TypeElement owner = Mirrors.owner(method);
        if (!Mirrors.has(owner, NetworkFunction.class) && !canBeExtended(owner)) {
          problems.error(
              Place.of(method, role.annotation()),
              role.label()
                  + " has no effect in "
                  + Mirrors.name(owner)
                  + "; move the method to a @NetworkFunction class");
        }
      }
    }
    for (Element field :
        ElementFilter.fieldsIn(round.getElementsAnnotatedWith(AddressBits.class))) {
      if (!Mirrors.is(field.asType(), int.class) && !Mirrors.is(field.asType(), long.class)) {
        problems.error(field, "@AddressBits is for an int (IPv4) or a long (Ethernet); remove it");
      }
    }
    for (Element field : ElementFilter.fieldsIn(round.getElementsAnnotatedWith(MaxLength.class))) {
      if (Mirrors.owner(field).getKind() != ElementKind.RECORD
          || field.getModifiers().contains(Modifier.STATIC)
          || !KeyModel.needsBound(field.asType())) {
        problems.error(
            field, "@MaxLength is for a String or a ByteView in the record of a map's key");
      }
    }
    for (Class<? extends Annotation> annotation :
        List.of(PacketSet.class, PacketSet.List.class, Traffic.class, Reassemble.class)) {
      for (TypeElement type : ElementFilter.typesIn(round.getElementsAnnotatedWith(annotation))) {
        if (!Mirrors.has(type, NetworkFunction.class)) {
          boolean isSet = annotation == PacketSet.class || annotation == PacketSet.List.class;
          problems.error(
              isSet ? Place.ofPacketSet(type, 0) : Place.of(type, annotation),
              (isSet ? "@PacketSet" : "@" + annotation.getSimpleName())
                  + " is not inherited; put it on the class that has @NetworkFunction");
        }
      }
    }
  }

  private static boolean canBeExtended(TypeElement type) {
    return type.getKind() == ElementKind.INTERFACE
        || (type.getKind() == ElementKind.CLASS && !type.getModifiers().contains(Modifier.FINAL));
  }
}

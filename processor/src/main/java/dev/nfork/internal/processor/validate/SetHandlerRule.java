package dev.nfork.internal.processor.validate;

import dev.nfork.PacketSetState;
import dev.nfork.internal.processor.model.Mirrors;
import dev.nfork.internal.processor.model.NfSource;
import dev.nfork.internal.processor.model.Role;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.lang.model.element.TypeElement;
import javax.lang.model.util.ElementFilter;

/** Packet sets, their handlers and their one state class come together. */
final class SetHandlerRule implements Rule {
  @Override
  public void check(NfSource nf, Problems problems) {
    Optional<Role> role =
        Stream.of(Role.FIRST_PACKET, Role.PACKET, Role.EXPIRED)
            .filter(each -> !nf.methods(each).isEmpty())
            .findFirst();
    List<TypeElement> nested =
        ElementFilter.typesIn(nf.type().getEnclosedElements()).stream()
            .filter(type -> Mirrors.has(type, PacketSetState.class))
            .toList();
    String addOne = " needs packet sets; add @PacketSet to " + Mirrors.name(nf.type());
    if (!nf.packetSets().isEmpty()) {
      if (role.isEmpty()) {
        problems.error(
            Place.ofPacketSet(nf.type(), 0),
            "no handler sees the packets of this set; add a @PacketHandler, or remove @PacketSet");
      }
      checkOneState(
          Stream.concat(nf.setStates().stream(), nested.stream()).distinct().toList(), problems);
    } else if (role.isPresent()) {
      problems.error(
          Place.of(nf.methods(role.get()).getFirst().element(), role.get().annotation()),
          role.get().label() + addOne + ", or use @OrphanPacketHandler to see every packet");
    } else if (!nested.isEmpty()) {
      problems.error(
          Place.of(nested.getFirst(), PacketSetState.class),
          "@PacketSetState" + addOne + ", or use @State");
    }
  }

  private static void checkOneState(List<TypeElement> states, Problems problems) {
    for (TypeElement extra : states.stream().skip(1).toList()) {
      problems.error(
          Place.of(extra, PacketSetState.class),
          "an NF has one @PacketSetState; move the fields of %s into %s"
              .formatted(Mirrors.name(extra), Mirrors.name(states.getFirst())));
    }
  }
}

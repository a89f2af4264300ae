package dev.nfork.internal.processor.validate;

import dev.nfork.Field;
import dev.nfork.PacketSet;
import dev.nfork.internal.processor.model.NfSource;
import dev.nfork.internal.text.SettingType;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.lang.model.element.AnnotationValue;

/** Each {@link PacketSet} can identify a set, and all agree on the values that are per NF. */
final class PacketSetRule implements Rule {
  private static final Map<Field, Field> OPPOSITES =
      Map.of(
          Field.SRC_MAC, Field.DST_MAC,
          Field.DST_MAC, Field.SRC_MAC,
          Field.SRC_IP, Field.DST_IP,
          Field.DST_IP, Field.SRC_IP,
          Field.SRC_PORT, Field.DST_PORT,
          Field.DST_PORT, Field.SRC_PORT);

  @Override
  public void check(NfSource nf, Problems problems) {
    for (int i = 0; i < nf.packetSets().size(); i++) {
      PacketSet set = nf.packetSets().get(i);
      Place place = Place.ofPacketSet(nf.type(), i);
      checkFields(set, place, problems);
      problems.checkDistinct(place.member("protocols"), set.protocols());
    }
    checkPerNf(nf, "capacity", SettingType.COUNT, problems);
    checkPerNf(nf, "idleTimeout", SettingType.POSITIVE_DURATION, problems);
  }

  private static void checkFields(PacketSet set, Place place, Problems problems) {
    List<Field> fields = List.of(set.fields());
    if (fields.isEmpty() && set.ports().length == 0) {
      problems.error(
          place.member("fields"),
          "a packet set needs fields; list at least one, such as Field.SRC_IP");
      return;
    }
    if (Set.copyOf(fields).size() < fields.size()) {
      problems.checkDistinct(place.member("fields"), set.fields());
      return;
    }
    for (int i = 0; set.symmetric() && i < fields.size(); i++) {
      Field opposite = OPPOSITES.get(fields.get(i));
      if (opposite != null && !fields.contains(opposite)) {
        problems.error(
            place.member("fields").item(i),
            "a reply has %s as its %s, so a symmetric set needs both; add Field.%2$s"
                .formatted(fields.get(i), opposite));
      }
    }
    if (set.icmpErrors() && !fields.contains(Field.SRC_IP) && !fields.contains(Field.DST_IP)) {
      problems.error(
          place.member("icmpErrors"),
          "an ICMP error is matched by the addresses that it quotes; add Field.SRC_IP or"
              + " Field.DST_IP, or remove icmpErrors");
    }
  }

  private static void checkPerNf(
      NfSource nf, String member, SettingType<?> type, Problems problems) {
    String name = LaunchParameters.PACKET_SET + "." + member;
    String first = null;
    for (int i = 0; i < nf.packetSets().size(); i++) {
      Place place = Place.ofPacketSet(nf.type(), i).member(member);
      AnnotationValue value = place.value();
      if (value == null) {
        continue;
      }
      String text = value.getValue().toString();
      if (!problems.checkValue(place, name, type, text)) {
        continue;
      }
      if (first == null) {
        first = text;
      } else if (!type.parse(first).equals(type.parse(text))) {
        problems.error(
            place,
            "an NF has one " + name + ", which is already " + first + "; remove the value " + text);
      }
    }
  }
}

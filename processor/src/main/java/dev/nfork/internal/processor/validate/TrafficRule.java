package dev.nfork.internal.processor.validate;

import dev.nfork.Protocol;
import dev.nfork.Traffic;
import dev.nfork.internal.processor.model.NfSource;
import dev.nfork.internal.text.SettingType;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The {@link Traffic} of an NF can be generated, with settings that the launcher accepts. */
final class TrafficRule implements Rule {
  @Override
  public void check(NfSource nf, Problems problems) {
    Traffic traffic = nf.type().getAnnotation(Traffic.class);
    if (traffic == null) {
      return;
    }
    Place place = Place.of(nf.type(), Traffic.class);
    List<Protocol> protocols = List.of(traffic.protocol());
    if (protocols.size() > 1 || !List.of(Protocol.TCP, Protocol.UDP).containsAll(protocols)) {
      problems.error(
          place.member("protocol"),
          "built-in traffic has one protocol; give Protocol.TCP or Protocol.UDP");
    }
    if (traffic.newFlowEvery() < 0) {
      problems.error(
          place.member("newFlowEvery"),
          "newFlowEvery is negative; give a number of packets, or remove it");
    }
    if (traffic.pattern() != Traffic.Pattern.ONE_WAY && nf.annotation().ports().length == 1) {
      problems.error(
          place.member("pattern"),
          traffic.pattern() + " needs two ports; add a port, or use ONE_WAY");
    }
    checkSettings(traffic.settings(), place.member("settings"), LaunchParameters.all(nf), problems);
  }

  private static void checkSettings(
      String[] settings, Place place, Map<String, SettingType<?>> parameters, Problems problems) {
    Set<String> seen = new HashSet<>();
    for (int i = 0; i < settings.length; i++) {
      String[] parts = settings[i].split("=", 2);
      SettingType<?> type = parameters.get(parts[0]);
      if (parts.length < 2) {
        problems.error(place.item(i), "'" + settings[i] + "' has no value; write it as name=value");
      } else if (type == null) {
        problems.error(place.item(i), Problems.unknown("setting", parts[0], parameters.keySet()));
      } else if (!seen.add(parts[0])) {
        problems.error(place.item(i), parts[0] + " is set twice; remove one");
      } else {
        problems.checkValue(place.item(i), parts[0], type, parts[1].replace("{flows}", "1"));
      }
    }
  }
}

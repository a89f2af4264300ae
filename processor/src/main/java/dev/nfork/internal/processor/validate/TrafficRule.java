package dev.nfork.internal.processor.validate;

import dev.nfork.IpAddress;
import dev.nfork.Protocol;
import dev.nfork.Traffic;
import dev.nfork.internal.processor.model.Method;
import dev.nfork.internal.processor.model.Mirrors;
import dev.nfork.internal.processor.model.NfSource;
import dev.nfork.internal.processor.model.Role;
import dev.nfork.internal.text.SettingType;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.lang.model.element.Modifier;
import javax.lang.model.type.TypeKind;

/** The {@link Traffic} of an NF can be generated, with settings that the launcher accepts. */
final class TrafficRule implements Rule {
  @Override
  public void check(NfSource nf, Problems problems) {
    nf.methods(Role.TRAFFIC_SETTING).forEach(method -> checkMethod(method, nf, problems));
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
    if (!traffic.server().isEmpty()
        && nf.method(Role.SETTING, traffic.server())
            .filter(setting -> Mirrors.is(setting.returnType(), IpAddress.class))
            .isEmpty()) {
      problems.error(
          place.member("server"),
          "'" + traffic.server() + "' is not a setting of type IpAddress; name one");
    }
    for (int i = 0; i < traffic.messages().length; i++) {
      if (!traffic.messages()[i].matches("[<>] [\\x00-\\xFF]{1,1400}")) {
        problems.error(
            place.member("messages").item(i),
            "start a message with '> ' or '< ', and give it 1 to 1,400 one-byte characters");
      }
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

  private static void checkMethod(Method method, NfSource nf, Problems problems) {
    String name = method.annotation(Traffic.Setting.class).value();
    Set<String> names = LaunchParameters.all(nf).keySet();
    if (!names.contains(name)) {
      problems.error(
          Place.valueOf(method, Role.TRAFFIC_SETTING), Problems.unknown("setting", name, names));
    } else if (!method.is(Modifier.STATIC)
        || method.parameterTypes().size() != 1
        || !Mirrors.is(method.parameterTypes().getFirst(), int.class)
        || method.returnType().getKind() == TypeKind.VOID) {
      problems.error(
          method.element(),
          "make "
              + method.name()
              + "() static, take the int number of flows, and return the value");
    }
  }
}

package dev.nfork.internal.processor.model;

import dev.nfork.PacketSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.lang.model.element.Element;
import javax.lang.model.element.TypeElement;

/**
 * A valid NF.
 *
 * @param states each state class once
 */
public record NfModel(
    NfSource source,
    String description,
    List<SettingModel> settings,
    List<StructureModel> structures,
    Optional<TypeElement> setState,
    List<StateModel> states) {
  /** Ends the name of the class that is generated for an NF. */
  public static final String SUFFIX = "_NFork";

  static final int DEFAULT_CAPACITY = 65_536;

  /** Reads an NF that has passed validation. */
  public static NfModel of(NfSource source) {
    List<StructureModel> structures =
        source.methods(Role.STRUCTURE).stream()
            .map(method -> StructureModel.of(method, source))
            .toList();
    Optional<TypeElement> setState = source.setStates().stream().findFirst();
    return new NfModel(
        source,
        Javadoc.summary(source.elements().getDocComment(source.type())),
        source.methods(Role.SETTING).stream()
            .map(method -> SettingModel.of(method, source))
            .toList(),
        structures,
        setState,
        Stream.concat(
                setState.stream(),
                structures.stream().flatMap(structure -> structure.value().stream()))
            .distinct()
            .map(type -> StateModel.of(type, source))
            .toList());
  }

  /** The simple name of the class that is generated for an NF. */
  public static String programName(TypeElement type) {
    String name = Mirrors.name(type) + SUFFIX;
    for (Element outer = type.getEnclosingElement();
        outer instanceof TypeElement;
        outer = outer.getEnclosingElement()) {
      name = Mirrors.name(outer) + "_" + name;
    }
    return name;
  }

  /** How many packet sets can be live, by default. */
  public int setCapacity() {
    return source.packetSets().stream()
        .map(PacketSet::capacity)
        .filter(capacity -> capacity != 0)
        .findFirst()
        .orElse(DEFAULT_CAPACITY);
  }

  /** How long a packet set lives without a packet, by default. */
  public String setIdleTimeout() {
    return source.packetSets().stream()
        .map(PacketSet::idleTimeout)
        .filter(timeout -> !timeout.isEmpty())
        .findFirst()
        .orElse("60s");
  }
}

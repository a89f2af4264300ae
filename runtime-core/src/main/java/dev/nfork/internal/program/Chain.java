package dev.nfork.internal.program;

import dev.nfork.Protocol;
import dev.nfork.Traffic;
import dev.nfork.internal.packet.Parsing;
import dev.nfork.internal.settings.Parameter;
import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.text.UsageException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SequencedMap;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Several NFs in a row, which to a command are one: with two ports, and with each stage's settings
 * under that stage's name.
 *
 * @param declaration its packet sets are those for which NICs are set up
 */
public record Chain(Declaration declaration) implements Program {
  public static final List<String> PORTS = List.of("lan", "wan");

  private static final int MAX_STAGES = 32;
  private static final Pattern STAGE = Pattern.compile("(?:([A-Za-z][\\w-]*)\\s*=\\s*)?([^=\\s]+)");

  /** Whether a name is written as a chain's, such as {@code slow=policer,nat}. */
  public static boolean isNamedBy(String text) {
    return text.contains(",") || text.contains("=");
  }

  /** Throws {@link UsageException} for a mistake in the text, or an NF that cannot be a stage. */
  public static Chain of(String text, Function<String, Program> finder) {
    SequencedMap<String, Program> programs = new LinkedHashMap<>();
    StringJoiner name = new StringJoiner(",");
    for (String item : text.split(",", -1)) {
      Matcher parts = STAGE.matcher(item.strip());
      if (!parts.matches()) {
        throw new UsageException(
            "'%s' is no stage of a chain; write one as firewall,nat or as slow=policer,fast=policer"
                .formatted(item.strip()));
      }
      String nf = parts.group(2);
      String stage = Objects.requireNonNullElse(parts.group(1), nf);
      if (programs.put(stage, requireTwoPorts(finder.apply(nf))) != null) {
        throw new UsageException(
            "two stages are named %s; name each, as in first=%s,second=%<s".formatted(stage, nf));
      }
      name.add(stage.equals(nf) && text.contains(",") ? nf : stage + "=" + nf);
    }
    if (programs.size() > MAX_STAGES) {
      throw new UsageException("a chain has at most " + MAX_STAGES + " stages");
    }
    return new Chain(declare(name.toString(), programs));
  }

  private static Program requireTwoPorts(Program program) {
    Declaration nf = program.declaration();
    if (!nf.ports().isEmpty() && !Set.copyOf(nf.ports()).equals(Set.copyOf(PORTS))) {
      throw new UsageException(
          "%s cannot be in a chain: a stage has the ports lan and wan, and it has %s"
              .formatted(nf.name(), String.join(", ", nf.ports())));
    }
    return program;
  }

  private static Declaration declare(String name, SequencedMap<String, Program> programs) {
    List<Declaration> nfs = programs.values().stream().map(Program::declaration).toList();
    ChainFit fit = new ChainFit(nfs);
    List<Member> stages = new ArrayList<>();
    programs.forEach(
        (stage, program) -> {
          int index = stages.size();
          int flip = Math.max(0, program.declaration().ports().indexOf(PORTS.getFirst()));
          stages.add(
              new Member(
                  program,
                  new Place(
                      name,
                      stage,
                      index,
                      nfs.size(),
                      flip,
                      fit.followsNic(index),
                      fit.gathersFragments(index))));
        });
    List<Parameter<?>> parameters = new ArrayList<>();
    Map<String, Function<Settings, String>> derived = new LinkedHashMap<>();
    List<Declaration.AddressDefault> addresses = new ArrayList<>();
    for (Member stage : stages) {
      String prefix = stage.place().prefix();
      stage.nf().parameters().forEach(each -> parameters.add(each.withPrefix(prefix)));
      stage
          .nf()
          .derivedDefaults()
          .forEach(
              (setting, derive) -> derived.put(prefix + setting, Settings.under(prefix, derive)));
      stage
          .nf()
          .addressDefaults()
          .forEach(
              each ->
                  addresses.add(
                      new Declaration.AddressDefault(
                          prefix + each.setting(), each.port(), each.otherwise())));
    }
    return new Declaration(
        Chain.class,
        name,
        "A chain, from lan to wan.",
        PORTS,
        fit.steeredSets(),
        List.of(),
        List.of(),
        List.copyOf(parameters),
        derived,
        List.copyOf(addresses),
        trafficOf(stages),
        Map.of(),
        Parsing.BASIC,
        nfs.stream().anyMatch(Declaration::hasReloadHandler),
        nfs.stream().anyMatch(Declaration::followsFragments),
        0,
        List.copyOf(stages));
  }

  /**
   * That of the first stage which needs a server or messages. Otherwise flows go one way from lan,
   * as most NFs let them.
   */
  private static TrafficDeclaration trafficOf(List<Member> stages) {
    for (Member stage : stages) {
      TrafficDeclaration own = stage.nf().traffic();
      if (!own.server().isEmpty() || !own.messages().isEmpty()) {
        String port =
            Stream.concat(
                    Stream.of(own.port()),
                    stage.nf().packetSets().stream().limit(1).flatMap(set -> set.ports().stream()))
                .filter(each -> !each.isEmpty())
                .findFirst()
                .orElse(PORTS.getFirst());
        return new TrafficDeclaration(
            Traffic.Pattern.ONE_WAY,
            port,
            protocolsOf(stage.nf()),
            own.server().isEmpty() ? "" : stage.place().prefix() + own.server(),
            own.messages(),
            own.serverPort(),
            own.newFlowEvery(),
            List.of());
      }
    }
    boolean needsTcp =
        stages.stream()
            .map(stage -> protocolsOf(stage.nf()))
            .anyMatch(
                all ->
                    !all.contains(Protocol.UDP)
                        && (all.contains(Protocol.TCP) || all.contains(Protocol.TCP_SYN)));
    int newFlowEvery =
        stages.stream().mapToInt(stage -> stage.nf().traffic().newFlowEvery()).max().orElseThrow();
    return new TrafficDeclaration(
        Traffic.Pattern.ONE_WAY,
        PORTS.getFirst(),
        List.of(needsTcp ? Protocol.TCP : Protocol.UDP),
        "",
        List.of(),
        0,
        newFlowEvery,
        List.of());
  }

  private static List<Protocol> protocolsOf(Declaration nf) {
    return nf.traffic().protocol().isEmpty() && !nf.packetSets().isEmpty()
        ? nf.packetSets().getFirst().protocols()
        : nf.traffic().protocol();
  }

  @Override
  public Handlers<?> newHandlers(Core core) {
    throw new UnsupportedOperationException("each stage has its own");
  }
}

package dev.nfork.internal.program;

import dev.nfork.IpAddress;
import dev.nfork.internal.packet.Parsing;
import dev.nfork.internal.reassembly.Reassembly;
import dev.nfork.internal.rss.SetDeclaration;
import dev.nfork.internal.settings.Parameter;
import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.text.Quantities;
import dev.nfork.internal.text.SettingType;
import dev.nfork.internal.tx.Transaction;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;

/**
 * What an NF's annotations say.
 *
 * @param type the user's class
 * @param description the first sentence of its Javadoc, as plain text
 * @param ports empty if the command line names them
 * @param periodic the period of each periodic handler
 * @param parameters all that can be set at launch
 * @param reassembledPorts a bit for each port whose fragments are put together
 * @param stages empty unless this is a {@link Chain}'s
 */
public record Declaration(
    Class<?> type,
    String name,
    String description,
    List<String> ports,
    List<SetDeclaration> packetSets,
    List<StructureDeclaration> structures,
    List<Parameter<Duration>> periodic,
    List<Parameter<?>> parameters,
    Map<String, Function<Settings, String>> derivedDefaults,
    List<AddressDefault> addressDefaults,
    TrafficDeclaration traffic,
    Map<String, IntFunction<String>> trafficSettings,
    Parsing parsing,
    boolean hasReloadHandler,
    boolean followsFragments,
    long reassembledPorts,
    List<Member> stages) {
  public static final Parameter<Integer> ICMP_RATE =
      new Parameter<>(
          "icmp.errorsPerSecond",
          SettingType.range(0, 1_000_000_000),
          "1000",
          "The most ICMP errors that one core sends.");

  public static final String SET_CAPACITY = "packetSet.capacity";
  public static final String SET_IDLE_TIMEOUT = "packetSet.idleTimeout";

  /** A setting that takes a port's address, of the same IP version as its usual default. */
  public record AddressDefault(String setting, String port, IpAddress otherwise) {}

  public boolean hasSecret() {
    return parameters.stream().anyMatch(Parameter::secret);
  }

  /** The values of a run in which the user gave these. */
  public Settings settings(Map<String, String> given) {
    return new Settings(parameters, derivedDefaults, given);
  }

  public static Builder builder(Class<?> type, String name, String description) {
    return new Builder(type, name, description);
  }

  /** What generated code calls, once per annotation. */
  public static final class Builder {
    private final Class<?> type;
    private final String name;
    private final String description;
    private final List<SetDeclaration> packetSets = new ArrayList<>();
    private final List<StructureDeclaration> structures = new ArrayList<>();
    private final List<Parameter<Duration>> periodic = new ArrayList<>();
    private final List<Parameter<?>> parameters = new ArrayList<>();
    private final Map<String, Function<Settings, String>> derivedDefaults = new LinkedHashMap<>();
    private final Map<String, IntFunction<String>> trafficSettings = new LinkedHashMap<>();
    private final List<AddressDefault> addressDefaults = new ArrayList<>();
    private boolean hasReloadHandler;
    private boolean followsFragments;
    private long reassembledPorts;
    private Parsing parsing = Parsing.BASIC;
    private List<String> ports = List.of();
    private TrafficDeclaration traffic = TrafficDeclaration.DEFAULT;

    private Builder(Class<?> type, String name, String description) {
      this.type = type;
      this.name = name;
      this.description = description;
    }

    public Builder ports(String... names) {
      ports = List.of(names);
      return this;
    }

    public Builder setting(Parameter<?> parameter) {
      parameters.add(parameter);
      return this;
    }

    public Builder setting(Parameter<?> parameter, String addressOf) {
      addressDefaults.add(
          new AddressDefault(
              parameter.name(), addressOf, IpAddress.parse(parameter.defaultText())));
      return setting(parameter);
    }

    public Builder packetSet(SetDeclaration packetSet) {
      packetSets.add(packetSet);
      return this;
    }

    /** Needed once if there are packet sets. */
    public Builder packetSetTable(int capacity, String idleTimeout) {
      parameters.add(
          new Parameter<>(
              SET_CAPACITY,
              SettingType.COUNT,
              Integer.toString(capacity),
              "How many packet sets can be live."));
      return setting(
          new Parameter<>(
                  SET_IDLE_TIMEOUT,
                  SettingType.POSITIVE_DURATION,
                  idleTimeout,
                  "How long a packet set lives without a packet, unless a handler changes that.")
              .asLive());
    }

    public Builder structure(StructureDeclaration structure) {
      structures.add(structure);
      parameters.addAll(structure.parameters());
      return this;
    }

    public Builder periodic(String method, String period) {
      Parameter<Duration> parameter =
          new Parameter<>(
                  method + ".period",
                  SettingType.POSITIVE_DURATION,
                  period,
                  "How often " + method + " runs.")
              .asLive();
      periodic.add(parameter);
      return setting(parameter);
    }

    /** The function returns a number or a {@link Duration}. */
    public Builder defaultFor(String parameter, Function<Settings, Object> derive) {
      derivedDefaults.put(parameter, derive.andThen(Builder::textOf));
      return this;
    }

    public Builder trafficSetting(String setting, IntFunction<Object> ofFlows) {
      trafficSettings.put(setting, flows -> textOf(ofFlows.apply(flows)));
      return this;
    }

    private static String textOf(Object value) {
      return value instanceof Duration time ? Quantities.text(time.toNanos()) : value.toString();
    }

    public Builder reloadHandler() {
      hasReloadHandler = true;
      return this;
    }

    public Builder followFragments() {
      followsFragments = true;
      return this;
    }

    /** Takes some of the ports, or none for all. */
    public Builder reassemble(String... names) {
      reassembledPorts = names.length == 0 ? -1 : 0;
      for (String port : names) {
        reassembledPorts |= 1L << ports.indexOf(port);
      }
      return setting(Reassembly.MAX_BYTES).setting(Reassembly.TIMEOUT);
    }

    public Builder icmpQueries() {
      parsing = parsing.withIcmpQueries();
      return this;
    }

    public Builder unwrap() {
      parsing = parsing.withUnwrap();
      return this;
    }

    public Builder traffic(TrafficDeclaration traffic) {
      this.traffic = traffic;
      return this;
    }

    public Declaration build() {
      List<Parameter<?>> all = new ArrayList<>(parameters);
      all.add(ICMP_RATE);
      if (!structures.isEmpty()) {
        all.add(Transaction.MAX_RECORDS);
      }
      return new Declaration(
          type,
          name,
          description,
          ports,
          List.copyOf(packetSets),
          List.copyOf(structures),
          List.copyOf(periodic),
          List.copyOf(all),
          derivedDefaults,
          List.copyOf(addressDefaults),
          traffic,
          trafficSettings,
          parsing,
          hasReloadHandler,
          followsFragments,
          reassembledPorts,
          List.of());
    }
  }
}

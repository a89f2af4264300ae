package dev.nfork.internal.options;

import dev.nfork.Prefix;
import dev.nfork.internal.capture.CapturePlan;
import dev.nfork.internal.capture.CapturePorts;
import dev.nfork.internal.program.Declaration;
import dev.nfork.internal.text.SettingType;
import dev.nfork.internal.text.UsageException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import picocli.CommandLine.Option;

/** The options that name captures to read. */
public final class CaptureOptions {
  @Option(
      names = "--in",
      paramLabel = "[PORT=]FILE",
      description = "A pcap or pcapng file whose frames arrive at a port; - for standard input.")
  List<String> inputs = new ArrayList<>();

  @Option(
      names = "--split",
      paramLabel = "PREFIX[,PREFIX...]",
      description =
          "For an --in with no port: these sources enter at lan, the rest at wan; or else at the"
              + " first port and the second.")
  List<String> split = new ArrayList<>();

  public boolean isGiven() {
    if (!split.isEmpty() && inputs.stream().allMatch(Assignment::isOne)) {
      throw new UsageException("--split divides an input that names no port: use --in FILE");
    }
    return !inputs.isEmpty();
  }

  /** The ports that these options name. */
  public List<String> mentionedPorts(Declaration nf) {
    List<String> names = new ArrayList<>();
    if (!split.isEmpty() && nf.ports().isEmpty()) {
      names.addAll(List.of(PortNames.LAN, PortNames.WAN));
    }
    inputs.stream().filter(Assignment::isOne).forEach(input -> names.add(named(input).name()));
    return names;
  }

  public List<Path> files() {
    return inputs.stream()
        .map(input -> Path.of(Assignment.isOne(input) ? named(input).value() : input))
        .toList();
  }

  /** Opens the inputs, and then creates the outputs, which are by port name. */
  public CapturePorts open(
      PortNames ports, int cores, Map<String, String> outputs, Consumer<String> warnings) {
    Map<Integer, Path> files = new HashMap<>();
    outputs.forEach((port, file) -> files.put(ports.indexOf(port), Path.of(file)));
    List<CapturePlan.Input> planned = inputs.stream().map(input -> plan(input, ports)).toList();
    return CapturePorts.open(
        new CapturePlan(cores, ports.names().size(), planned, files, warnings));
  }

  private CapturePlan.Input plan(String input, PortNames ports) {
    if (Assignment.isOne(input)) {
      return new CapturePlan.Input(
          Path.of(named(input).value()), ports.indexOf(named(input).name()));
    }
    if (split.isEmpty() && ports.names().size() == 1) {
      return new CapturePlan.Input(Path.of(input), 0);
    }
    if (split.isEmpty()) {
      throw new UsageException(
          "say where %s enters: --in %s=%s, or --split PREFIX to divide it between %s"
              .formatted(
                  input, ports.names().getFirst(), input, String.join(" and ", sidesOf(ports))));
    }
    List<String> sides = sidesOf(ports);
    return new CapturePlan.Input(
        Path.of(input),
        ports.indexOf(sides.getFirst()),
        prefixes(),
        ports.indexOf(sides.getLast()));
  }

  private static List<String> sidesOf(PortNames ports) {
    List<String> usual = List.of(PortNames.LAN, PortNames.WAN);
    if (ports.names().size() < 2) {
      throw new UsageException("--split needs two ports, and the NF has one; leave it out");
    }
    return ports.names().containsAll(usual) ? usual : ports.names().subList(0, 2);
  }

  private List<Prefix> prefixes() {
    try {
      List<Prefix> prefixes = SettingType.listOf(SettingType.PREFIX).parse(String.join(",", split));
      if (prefixes.isEmpty()) {
        throw new IllegalArgumentException("give a prefix such as 10.0.0.0/8");
      }
      return prefixes;
    } catch (IllegalArgumentException e) {
      throw new UsageException("--split: " + e.getMessage(), e);
    }
  }

  private static Assignment named(String input) {
    return Assignment.parse("--in", input, "PORT=FILE");
  }
}

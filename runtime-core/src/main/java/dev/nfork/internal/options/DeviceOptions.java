package dev.nfork.internal.options;

import dev.nfork.IpAddress;
import dev.nfork.Prefix;
import dev.nfork.internal.control.TakeOver;
import dev.nfork.internal.dpdk.Checkup;
import dev.nfork.internal.dpdk.DpdkPlan;
import dev.nfork.internal.dpdk.DpdkPorts;
import dev.nfork.internal.link.LinkPorts;
import dev.nfork.internal.link.Routing;
import dev.nfork.internal.measure.WarmUp;
import dev.nfork.internal.port.Addresses;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.program.Declaration;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.rss.RssNeed;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.worker.RunPlan;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that put ports on live devices. */
public final class DeviceOptions {
  @Option(
      names = "--dev",
      paramLabel = "PORT=DEVICE",
      description =
          "A Linux interface (xdp:NAME for AF_XDP), a PCI address, or a DPDK vdev such as"
              + " net_null0.")
  List<String> devices = new ArrayList<>();

  @Option(
      names = "--address",
      paramLabel = "PORT=IP/LEN",
      description =
          "Give a live port an address: it answers ARP, ND and ping, and resolves next hops.")
  List<String> addresses = new ArrayList<>();

  @Option(
      names = "--gateway",
      paramLabel = "PORT=IP",
      description = "The next hop for what is not in a subnet of the port.")
  List<String> gateways = new ArrayList<>();

  enum Idle {
    SLEEP,
    SPIN
  }

  @Option(
      names = "--idle",
      paramLabel = "sleep|spin",
      description = "What a worker with no packets does. By default it sleeps, for up to 1 ms.")
  Idle idle = Idle.SLEEP;

  @Option(
      names = "--warm-up",
      paramLabel = "S",
      description = "Seconds for the JIT before live ports open (default: ${DEFAULT-VALUE}).")
  double warmUp = 1.5;

  public boolean isGiven() {
    if (devices.isEmpty() && !(addresses.isEmpty() && gateways.isEmpty())) {
      throw new UsageException(
          "--address and --gateway are for live ports; on captures, Ethernet headers stay as they"
              + " are");
    }
    return !devices.isEmpty();
  }

  public boolean spins() {
    return idle == Idle.SPIN;
  }

  public Set<String> mentionedPorts() {
    return byPort().keySet();
  }

  /** The settings whose default is a port's address, where the port has one. */
  public Map<String, String> presets(Program program, PortNames ports) {
    Addresses own = addresses(ports);
    Map<String, String> presets = new HashMap<>();
    for (Declaration.AddressDefault each : program.declaration().addressDefaults()) {
      IpAddress address = own.towards(ports.indexOf(each.port()), each.otherwise());
      if (address != null) {
        presets.put(each.setting(), address.toString());
      }
    }
    return presets;
  }

  /** The warm-up comes after every check that can be made without DPDK. */
  public Ports open(
      RunPlan plan, NfOptions options, @Nullable TakeOver takeOver, Consumer<String> warnings)
      throws InterruptedException {
    if (!(warmUp >= 0 && warmUp <= 600)) {
      throw new UsageException("--warm-up must be 0 to 600 seconds, not " + warmUp);
    }
    Map<String, String> given = byPort();
    RssNeed rss = RssNeed.of(plan.program().declaration().packetSets(), plan.ports());
    List<String> names = plan.ports().stream().map(port -> given.getOrDefault(port, "")).toList();
    Addresses own = addresses(new PortNames(plan.ports()));
    long predecessor = takeOver == null ? 0 : takeOver.predecessor();
    Checkup.require(names, predecessor);
    Routing.warning(
            plan.program().declaration(),
            plan.ports().size(),
            withNoAddress(plan.ports(), names, own))
        .ifPresent(warnings);
    if (warmUp > 0) {
      WarmUp.run(
          plan,
          own.ports() != 0,
          small ->
              options.plan(
                  plan.program(),
                  plan.ports(),
                  1,
                  presets(plan.program(), new PortNames(plan.ports())),
                  small,
                  /* repeatable= */ true),
          Duration.ofNanos((long) (warmUp * 1e9)),
          warnings);
    }
    if (takeOver != null) {
      takeOver.prepare(plan, DpdkPorts.canShare(names));
    }
    DpdkPorts ports =
        DpdkPorts.open(new DpdkPlan(plan.cores(), names, rss, plan.mtus(), predecessor, warnings));
    if (own.ports() == 0) {
      return ports;
    }
    return new LinkPorts(
        ports,
        own,
        IntStream.range(0, names.size())
            .mapToLong(port -> names.get(port).isEmpty() ? 0 : ports.mac(port))
            .toArray());
  }

  /** A null device has no neighbours to answer. */
  private static List<String> withNoAddress(
      List<String> ports, List<String> devices, Addresses own) {
    return IntStream.range(0, ports.size())
        .filter(port -> !devices.get(port).isEmpty() && !devices.get(port).startsWith("net_null"))
        .filter(port -> (own.ports() >>> port & 1) == 0)
        .mapToObj(ports::get)
        .toList();
  }

  Addresses addresses(PortNames ports) {
    List<Addresses.Own> owns =
        parse(
            "--address",
            addresses,
            "PORT=IP/LEN",
            ports,
            (port, text) -> {
              if (!text.contains("/")) {
                throw new IllegalArgumentException(
                    "add the subnet's length, as in "
                        + text
                        + (text.contains(":") ? "/64" : "/24"));
              }
              return new Addresses.Own(
                  port, IpAddress.parse(text.substring(0, text.indexOf('/'))), Prefix.parse(text));
            });
    Addresses direct = new Addresses(owns, List.of());
    Set<List<Object>> seen = new HashSet<>();
    return new Addresses(
        owns,
        parse(
            "--gateway",
            gateways,
            "PORT=IP",
            ports,
            (port, text) -> {
              IpAddress gateway = IpAddress.parse(text);
              if (direct.towards(port, gateway) == null
                  || !(direct.isOnLink(port, gateway)
                      || Prefix.parse("fe80::/10").contains(gateway))) {
                throw new IllegalArgumentException(
                    gateway
                        + " is in no subnet of that port; give the port an --address beside it");
              }
              if (!seen.add(List.of(port, gateway.isIpv4()))) {
                throw new IllegalArgumentException("a port has one gateway for each IP version");
              }
              return new Addresses.Gateway(port, gateway);
            }));
  }

  private <T> List<T> parse(
      String option,
      List<String> texts,
      String form,
      PortNames ports,
      BiFunction<Integer, String, T> parser) {
    List<T> parsed = new ArrayList<>();
    for (String text : texts) {
      Assignment assignment = Assignment.parse(option, text, form);
      int port = ports.indexOf(assignment.name());
      try {
        if (!byPort().containsKey(assignment.name())) {
          throw new IllegalArgumentException("the port has no --dev");
        }
        Stream.of(assignment.value().split(",", -1))
            .forEach(value -> parsed.add(parser.apply(port, value.strip())));
      } catch (IllegalArgumentException e) {
        throw new UsageException(option + " " + text + ": " + e.getMessage(), e);
      }
    }
    return parsed;
  }

  private Map<String, String> byPort() {
    return Assignment.parseDistinct("--dev", devices, "PORT=DEVICE");
  }
}

package dev.nfork.internal.worker;

import dev.nfork.IpAddress;
import dev.nfork.Protocol;
import dev.nfork.Traffic;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.port.BufferBounds;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.program.Declaration;
import dev.nfork.internal.program.Member;
import dev.nfork.internal.program.TrafficDeclaration;
import dev.nfork.internal.rss.RssFields;
import dev.nfork.internal.rss.RssNeed;
import dev.nfork.internal.rss.SetDeclaration;
import dev.nfork.internal.sets.Classifier;
import dev.nfork.internal.sets.SetKey;
import dev.nfork.internal.sets.SetRules;
import dev.nfork.internal.sets.Steering;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.traffic.Shape;
import dev.nfork.internal.traffic.TrafficPlan;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The generated traffic that suits an NF, from its {@link Traffic} and its packet sets. */
public final class BuiltInTraffic {
  private BuiltInTraffic() {}

  /** The settings under which the NF has room for these flows, and forwards them all. */
  public static Map<String, String> settings(Declaration nf, int flows) {
    return settings(nf, flows, Shape.PLAIN);
  }

  /** The same, for traffic of another shape. */
  public static Map<String, String> settings(Declaration nf, int flows, Shape shape) {
    Map<String, String> settings = new LinkedHashMap<>();
    if (!nf.stages().isEmpty()) {
      for (Member stage : nf.stages()) {
        settings(stage.nf(), flows, shape)
            .forEach((name, value) -> settings.put(stage.place().prefix() + name, value));
      }
      return settings;
    }
    if (shape.ipv6() && !nf.traffic().server().isEmpty()) {
      settings.put(nf.traffic().server(), "2001:db8::c000:264");
    }
    if (!nf.packetSets().isEmpty()) {
      boolean setPerDirection =
          (nf.traffic().pattern() == Traffic.Pattern.SESSIONS || shape.bothWays())
              && !nf.packetSets().stream().allMatch(SetDeclaration::symmetric);
      int sets = setPerDirection ? 2 * flows : flows;
      settings.put(Declaration.SET_CAPACITY, Integer.toString(sets));
    }
    for (String setting : nf.traffic().settings()) {
      int equals = setting.indexOf('=');
      settings.put(
          setting.substring(0, equals).strip(),
          setting.substring(equals + 1).replace("{flows}", Integer.toString(flows)));
    }
    nf.trafficSettings().forEach((name, ofFlows) -> settings.put(name, ofFlows.apply(flows)));
    return settings;
  }

  /** Without the {@link Traffic#messages}, which the caller adds. */
  public static TrafficPlan plan(RunPlan run, int flows, double zipf, int newFlowEvery) {
    return plan(run, flows, zipf, newFlowEvery, Shape.PLAIN);
  }

  /** The same, in another shape. */
  public static TrafficPlan plan(
      RunPlan run, int flows, double zipf, int newFlowEvery, Shape shape) {
    Declaration nf = run.program().declaration();
    TrafficDeclaration traffic = nf.traffic();
    List<SetDeclaration> sets = nf.packetSets();
    List<String> ports =
        !traffic.port().isEmpty()
            ? List.of(traffic.port())
            : sets.isEmpty() ? List.of() : sets.getFirst().ports();
    List<Protocol> protocols =
        traffic.protocol().isEmpty() && !sets.isEmpty()
            ? sets.getFirst().protocols()
            : traffic.protocol();
    int clientPort = ports.isEmpty() ? 0 : Math.max(0, run.ports().indexOf(ports.getFirst()));
    SetRules rules = new SetRules(sets, run.ports());
    RssFields rss = shape.unsteered() ? RssFields.NONE : RssNeed.of(sets, run.ports()).fields();
    return new TrafficPlan(
        run.cores(),
        traffic.pattern(),
        (protocols.contains(Protocol.TCP) || protocols.contains(Protocol.TCP_SYN))
            && !protocols.contains(Protocol.UDP),
        clientPort,
        (clientPort + 1) % run.ports().size(),
        serverOf(run, shape),
        flows,
        zipf,
        newFlowEvery,
        null,
        shape,
        rss,
        shape.unsteered() || (!nf.stages().isEmpty() && run.cores() > 1),
        memory -> router(rules, new Steering(run.cores(), rss, nf.followsFragments()), memory));
  }

  private static TrafficPlan.Router router(SetRules rules, Steering steering, OffHeap memory) {
    PacketBuffer packet = new PacketBuffer(BufferBounds.FIXED, memory, 0);
    Classifier classifier = new Classifier(rules, memory);
    SetKey key = new SetKey(rules);
    return (Frame frame, int anyCore) -> {
      packet.address = frame.address;
      packet.length = frame.length;
      packet.port = frame.port;
      packet.begin();
      classifier.classify(packet, key);
      return steering.ownerOf(packet, key, anyCore);
    };
  }

  private static int serverOf(RunPlan run, Shape shape) {
    String setting = run.program().declaration().traffic().server();
    if (setting.isEmpty()) {
      return 0;
    }
    IpAddress server = IpAddress.parse(run.settings().text(setting));
    boolean fits =
        shape.ipv6()
            ? server.high() == Shape.IPV6_PREFIX && server.low() >>> 32 == 0
            : server.isIpv4();
    if (!fits) {
      throw new UsageException(
          "built-in traffic is %s, and %s is not; give a capture with --in"
              .formatted(shape.ipv6() ? "in 2001:db8::/96" : "IPv4", setting));
    }
    return (int) server.low();
  }
}

package dev.nfork.internal.program;

import dev.nfork.Protocol;
import dev.nfork.Traffic;
import java.util.List;

/** The {@link Traffic} annotation. */
public record TrafficDeclaration(
    Traffic.Pattern pattern,
    String port,
    List<Protocol> protocol,
    String server,
    List<String> messages,
    int serverPort,
    int newFlowEvery,
    List<String> settings) {
  static final TrafficDeclaration DEFAULT =
      new TrafficDeclaration(
          Traffic.Pattern.ONE_WAY, "", List.of(), "", List.of(), 0, 0, List.of());
}

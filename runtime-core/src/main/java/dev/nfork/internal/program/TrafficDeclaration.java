package dev.nfork.internal.program;

import dev.nfork.Protocol;
import dev.nfork.Traffic;
import java.util.List;

/** The {@link Traffic} annotation. */
public record TrafficDeclaration(
    Traffic.Pattern pattern,
    String port,
    List<Protocol> protocol,
    int newFlowEvery,
    List<String> settings) {
  static final TrafficDeclaration DEFAULT =
      new TrafficDeclaration(Traffic.Pattern.ONE_WAY, "", List.of(), 0, List.of());
}

package dev.nfork.internal.launcher;

import dev.nfork.internal.link.Routing;
import dev.nfork.internal.program.Declaration;
import dev.nfork.internal.program.Member;
import dev.nfork.internal.rss.RssVerdict;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Which stages of a chain get packets on another core than their sets', and why. */
final class HandOvers {
  private HandOvers() {}

  /** By stage: the reason, or an empty text. Nothing for a lone NF. */
  static Map<String, String> of(Declaration chain, RssVerdict verdict) {
    Map<String, String> reasons = new LinkedHashMap<>();
    chain
        .stages()
        .forEach(
            stage -> reasons.put(stage.place().stage(), reason(chain.stages(), stage, verdict)));
    return reasons;
  }

  private static String reason(List<Member> all, Member stage, RssVerdict verdict) {
    if (stage.nf().packetSets().isEmpty()) {
      return "";
    } else if (!verdict.nicSteers()) {
      return "as software steers";
    } else if (!stage.place().followsNic()) {
      return "as its packet sets need other fields than the NIC hashes";
    }
    int index = stage.place().index();
    return Stream.concat(
            after(all.subList(0, index), "lan", stage),
            after(all.subList(index + 1, all.size()), "wan", stage))
        .collect(Collectors.joining("; and "));
  }

  private static Stream<String> after(List<Member> earlier, String port, Member stage) {
    if (stage.nf().packetSets().stream().noneMatch(set -> set.appliesOn(port))) {
      return Stream.empty();
    }
    return earlier.stream()
        .filter(other -> Routing.rewrites(other.nf()))
        .limit(1)
        .map(
            other ->
                "for packets from %s, where %s rewrites what the NIC has hashed"
                    .formatted(port, other.place().stage()));
  }
}

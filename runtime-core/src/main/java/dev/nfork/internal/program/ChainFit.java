package dev.nfork.internal.program;

import dev.nfork.Field;
import dev.nfork.internal.rss.RssFields;
import dev.nfork.internal.rss.RssNeed;
import dev.nfork.internal.rss.SetDeclaration;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** How a chain's stages go together on several cores. A NIC hashes one way for them all. */
final class ChainFit {
  private final List<Declaration> stages;

  /** The most stages whose packet sets one hash suits; of as many, those with the finest. */
  private final BitSet steered;

  ChainFit(List<Declaration> stages) {
    this.stages = stages;
    steered =
        IntStream.range(0, stages.size())
            .mapToObj(this::agreeingWith)
            .max(Comparator.comparingInt(BitSet::cardinality).thenComparing(this::fieldsFor))
            .orElseThrow();
  }

  private BitSet agreeingWith(int first) {
    BitSet chosen = new BitSet();
    for (int step = 0; step < stages.size(); step++) {
      int stage = (first + step) % stages.size();
      chosen.set(stage);
      chosen.set(stage, fieldsFor(chosen) != RssFields.NONE);
    }
    return chosen;
  }

  private RssFields fieldsFor(BitSet chosen) {
    return RssNeed.of(setsOf(chosen), Chain.PORTS).fields();
  }

  private List<SetDeclaration> setsOf(BitSet chosen) {
    return chosen.stream()
        .mapToObj(stages::get)
        .flatMap(nf -> nf.packetSets().stream())
        .distinct()
        .toList();
  }

  List<SetDeclaration> steeredSets() {
    return setsOf(steered);
  }

  boolean followsNic(int stage) {
    return steered.get(stage);
  }

  boolean gathersFragments(int stage) {
    return stages.get(stage).followsFragments()
        && stages.stream().anyMatch(ChainFit::partsFragments);
  }

  /** Whether a first fragment can be in a set that the later ones are not in. */
  private static boolean partsFragments(Declaration nf) {
    return !nf.followsFragments()
        && nf.packetSets().stream()
            .anyMatch(
                set ->
                    !set.protocols().isEmpty()
                        || set.fields().contains(Field.SRC_PORT)
                        || set.fields().contains(Field.DST_PORT));
  }
}

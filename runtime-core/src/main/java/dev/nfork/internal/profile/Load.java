package dev.nfork.internal.profile;

import dev.nfork.Field;
import dev.nfork.internal.program.Member;
import dev.nfork.internal.report.Profile;
import dev.nfork.internal.rss.SetDeclaration;
import dev.nfork.spi.Recipe;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What an uneven spread of the traffic costs. The busiest core sets the rate of all. */
final class Load {
  /** The busiest core may have this much more than the mean before it is worth a word. */
  private static final double EVEN_ENOUGH = 1.5;

  /** The same, where one packet set is to blame. */
  private static final double HOT = 1.25;

  /** A set with less of the busiest core's packets is only one of many. */
  private static final double NOTABLE = 0.25;

  private static final List<Field> FLOW =
      List.of(Field.SRC_IP, Field.DST_IP, Field.SRC_PORT, Field.DST_PORT);

  /** By core. */
  final List<Double> shares;

  final int busiest;

  /** The busiest core's share over the mean. */
  private final double peak;

  /** Takes each core's traffic, in any unit. */
  Load(List<Double> amounts) {
    shares = Profile.sharesOf(amounts);
    busiest = shares.indexOf(Collections.max(shares));
    peak = shares.get(busiest) * shares.size();
  }

  List<String> advice(List<Member> members) {
    if (peak <= EVEN_ENOUGH) {
      return List.of();
    }
    return List.of(
        String.format(
            Locale.ROOT,
            "The load is uneven: the busiest core gets %.1f times the mean. %s",
            peak,
            members.stream().anyMatch(member -> coarseSetOf(member).isPresent())
                ? "Use finer packet sets: add fields to @PacketSet, and keep what they must share"
                    + " in aggregate state."
                : "A few flows carry most packets, and a flow stays on one core, so finer packet"
                    + " sets cannot help."));
  }

  /** Takes the NF's ledger on the busiest core. */
  Optional<Finding> hotSet(Member member, Ledger ledger, SourceFiles sources) {
    double ofCore = (double) ledger.setSamples / (double) Math.max(1, ledger.packetSamples);
    List<Profile.Key> sets =
        HotKeys.hottestOf(List.of(ledger.sets)).stream()
            .map(key -> new Profile.Key(key.name(), 0, key.share() * ofCore * shares.get(busiest)))
            .toList();
    double lost = 1 - 1 / peak;
    if (peak <= HOT
        || sets.isEmpty()
        || sets.getFirst().share() < Math.max(NOTABLE, lost / 2) * shares.get(busiest)) {
      return Optional.empty();
    }
    Profile.Conflict conflict =
        new Profile.Conflict(
            member.place().prefix() + "packetSet",
            "hot-packet-set",
            String.format(
                Locale.ROOT,
                "A packet set stays on one core. Core %d gets %.1f times the mean, so the others"
                    + " are idle when it is full.",
                busiest,
                peak),
            lost,
            0,
            0,
            0,
            sitesOf(member.nf().type(), sources),
            List.of(),
            List.of(),
            1,
            sets.subList(0, 1),
            List.of(),
            List.of(),
            "",
            List.of());
    return Optional.of(new Finding(conflict, List.of(recipe(member, ledger.setState))));
  }

  /** The last {@code @PacketSet} lines above the class's own. */
  private static List<String> sitesOf(Class<?> nf, SourceFiles sources) {
    String path = SourceFiles.pathOf(nf);
    List<String> lines = sources.linesOf(path);
    int[] classes =
        IntStream.range(0, lines.size())
            .filter(i -> lines.get(i).matches("[\\w\\s]*\\bclass \\w.*"))
            .toArray();
    int end =
        IntStream.of(classes)
            .filter(i -> lines.get(i).matches(".*\\bclass \\Q" + nf.getSimpleName() + "\\E\\b.*"))
            .findFirst()
            .orElse(0);
    int start = IntStream.of(classes).filter(i -> i < end).max().orElse(0);
    return IntStream.range(start, end)
        .filter(i -> lines.get(i).matches("\\s*@PacketSet\\b.*"))
        .mapToObj(i -> path.substring(path.lastIndexOf('/') + 1) + ":" + (i + 1))
        .toList();
  }

  private static Recipe recipe(Member member, String setState) {
    return coarseSetOf(member)
        .map(
            set ->
                new Recipe(
                    "",
                    "Use finer packet sets, which spread over the cores\n@PacketSet(fields = {"
                        + Stream.concat(set.fields().stream(), FLOW.stream())
                            .distinct()
                            .map(field -> "Field." + field)
                            .collect(Collectors.joining(", "))
                        + "}) // with its other elements as they are",
                    "what they must share has to move from " + setState + " to aggregate state"))
        .orElse(
            new Recipe(
                "",
                "One flow cannot be split, so spread this traffic over more flows at its source,"
                    + " as a tunnel does with its UDP source port",
                "its packets may pass each other"));
  }

  private static Optional<SetDeclaration> coarseSetOf(Member member) {
    return member.nf().packetSets().stream()
        .filter(set -> !set.fields().containsAll(FLOW))
        .findFirst();
  }
}

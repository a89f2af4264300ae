package dev.nfork.internal.structures;

import dev.nfork.internal.tx.Evidence;
import dev.nfork.internal.tx.Evidence.Assignment;
import dev.nfork.internal.tx.Evidence.Use;
import dev.nfork.internal.tx.Evidence.When;
import dev.nfork.spi.Recipe;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Changes of code for a value that several cores write, in the names of the user's own. */
final class ValueRecipes {
  /** More keys than this are data, and cannot each have a name in the code. */
  private static final int FEW = 16;

  private static final int PACKETS_PER_WRITE = 64;
  private static final int ONE_IN = 16;

  private final String name;
  private final Evidence evidence;
  private final List<Assignment> all;
  private final List<Assignment> sums;

  /** Takes the structure's name. */
  ValueRecipes(String name, Evidence evidence) {
    this.name = name;
    this.evidence = evidence;
    all = evidence.assignments();
    sums = thatAre(Use.SUM);
  }

  /** Those that end the conflict come before those that make it rarer. */
  List<Recipe> all(boolean isMap) {
    boolean isFew = evidence.records() <= FEW;
    // The keys of a map are data, unless there is just one and it is not from the packet.
    boolean hasFixedKeys =
        isFew && (!isMap || (evidence.records() == 1 && evidence.keyFields().isEmpty()));
    boolean hasSets = !evidence.setState().isEmpty();
    List<Recipe> recipes = new ArrayList<>(hasFixedKeys ? forFixedKeys() : List.of());
    if (!evidence.keyFields().isEmpty() && !hasSets && evidence.records() > 1) {
      recipes.add(makeSets());
    }
    if (!thatAre(Use.TIME).isEmpty()) {
      recipes.add(roundTime());
    }
    if (!sums.isEmpty() && hasSets && isOnEveryPacket()) {
      recipes.add(gatherInSets());
    }
    if (isFew && !hasFixedKeys) {
      recipes.addAll(forFixedKeys());
    }
    // What counts flows, or goes up and down, is exact for a reason.
    if (!sums.isEmpty()
        && isOnEveryPacket()
        && sums.stream().noneMatch(sum -> parse(sum).subtracts())) {
      recipes.add(sample());
    }
    if (recipes.isEmpty()) {
      recipes.add(all.isEmpty() ? keepKeys() : keepApart());
    }
    return recipes;
  }

  private List<Recipe> forFixedKeys() {
    if (all.isEmpty() || !thatAre(Use.OTHER).isEmpty()) {
      return List.of();
    }
    return all.stream().allMatch(this::isOnlyCounted)
        ? List.of(count(), distribute())
        : List.of(distribute());
  }

  private List<Assignment> thatAre(Use use) {
    return all.stream().filter(each -> each.use() == use).toList();
  }

  private boolean isOnlyCounted(Assignment each) {
    return each.use() == Use.SUM
        && each.read().compareTo(When.ONCE) <= 0
        && !parse(each).subtracts();
  }

  private boolean isOnEveryPacket() {
    return evidence.calls().stream()
        .anyMatch(call -> call.handler().when() == When.ON_EVERY_PACKET);
  }

  private Statement parse(Assignment assignment) {
    return Statement.of(assignment, evidence.valueClass());
  }

  private String rewritten(
      List<Assignment> assignments, BiFunction<Assignment, Statement, String> anew) {
    return assignments.stream()
        .map(each -> "\n" + parse(each).comment() + "\n" + anew.apply(each, parse(each)))
        .collect(Collectors.joining());
  }

  private Recipe count() {
    return new Recipe(
        "",
        "No handler decides by this, so count it with context.count, which each core does alone"
            + (evidence.records() > 1 || !evidence.keyFields().isEmpty()
                ? "; give each of the keys a name of its own"
                : "")
            + rewritten(
                sums,
                (_, sum) ->
                    "context.count(\"%s\"%s);"
                        .formatted(
                            sum.field(), sum.operand().equals("1") ? "" : ", " + sum.operand())),
        "the count is in the summary and the metrics, and handlers cannot read it");
  }

  private Recipe distribute() {
    String value = evidence.valueClass();
    String merges =
        all.stream()
            .map(
                each ->
                    (each.use() == Use.SUM
                            ? "  total.%s += part.%<s;"
                            : "  total.%s = Math.max(total.%<s, part.%<s);")
                        .formatted(each.field()))
            .distinct()
            .collect(Collectors.joining("\n"));
    String part = name + "().update()";
    return new Recipe(
        "",
        """
        Let each core keep its own part, in a Distributed%s
        @AggregateState(maxStaleness = "100us")
        abstract Distributed<%s> %s();

        @Merge("%<s")
        static void merge(%s total, %<s part) {
        %s
        }
        %s
        // Where it is read: %s().read().%s\
        """
            .formatted(
                evidence.records() > 1 || !evidence.keyFields().isEmpty()
                    ? ", with a field or an array element for each key"
                    : "",
                value,
                name,
                value,
                merges,
                rewritten(all, (each, old) -> onVariable(each, old, part)),
                name,
                all.getFirst().field()),
        "a reader sees a total that is up to 100us old");
  }

  private Recipe makeSets() {
    String value = evidence.valueClass();
    String variable =
        all.stream()
            .map(each -> parse(each).target())
            .filter(target -> target.matches("\\w+"))
            .findFirst()
            .orElse(Statement.variableFor(value));
    Evidence.Call call = evidence.calls().getFirst();
    String handler = call.handler().method().isEmpty() ? "later" : call.handler().method();
    return new Recipe(
        "",
        """
        The key comes from the packet, so make it a packet set, whose state only one core has
        @PacketSet(fields = {%s}) // on the NF's class

        @PacketSetState // in place of @State; %s() goes
        static class %s { ... }

        @InitPacketSetHandler
        void first(Packet packet, %<s %s, Context context) {
          context.register();
          %s(packet, %s, context);
        }

        @PacketHandler
        void %s(Packet packet, %s %s, Context context) {
          ... // as before, with %<s in place of %s().%s(...) at %s
        }\
        """
            .formatted(
                evidence.keyFields().stream()
                    .map(field -> "Field." + field)
                    .collect(Collectors.joining(", ")),
                name,
                value,
                variable,
                handler,
                variable,
                handler,
                value,
                variable,
                name,
                call.operation(),
                call.place()),
        "other handlers cannot see the value, and one busy key keeps one core busy");
  }

  private static String onVariable(Assignment assignment, Statement old, String variable) {
    return assignment.use() == Use.SUM
        ? old.addingTo(variable + "." + old.field(), 1)
        : (old.variable() + " = " + old.operand() + ";")
            .replace(old.variable(), variable + "." + old.field());
  }

  private Recipe roundTime() {
    return new Recipe(
        "",
        "Store the time in whole seconds, since storing an equal value is no write"
            + rewritten(
                thatAre(Use.TIME),
                (_, time) -> time.variable() + " = context.now() / 1_000_000_000 * 1_000_000_000;"),
        "the time is less exact");
  }

  private Recipe gatherInSets() {
    String flow = Statement.variableFor(evidence.setState());
    List<Statement> parsed = sums.stream().map(this::parse).toList();
    return new Recipe(
        "",
        """
        Add up in the packet set's state, and pass the sum on every %d packets
        %s // new fields of %s%s
        if (++%s.unsharedPackets == %d) { // also in an @ExpiredPacketSetHandler
          %s.unsharedPackets = 0;
        %s
        }\
        """
            .formatted(
                PACKETS_PER_WRITE,
                Stream.concat(
                        Stream.of("unsharedPackets"), parsed.stream().map(ValueRecipes::gathered))
                    .distinct()
                    .collect(Collectors.joining(", ", "long ", ";")),
                evidence.setState(),
                rewritten(sums, (_, sum) -> sum.addingTo(flow + "." + gathered(sum), 1)),
                flow,
                PACKETS_PER_WRITE,
                flow,
                parsed.stream()
                    .map(
                        sum ->
                            "  %s += %s;\n  %<s = 0;"
                                .formatted(sum.variable(), flow + "." + gathered(sum)))
                    .distinct()
                    .collect(Collectors.joining("\n"))),
        "the shared sum lags by up to that many packets of each set");
  }

  private static String gathered(Statement sum) {
    return sum.field() + "ToAdd";
  }

  private Recipe sample() {
    return new Recipe(
        "",
        "Count a sample of the packets"
            + rewritten(
                sums,
                (_, sum) ->
                    "if (context.random(%d) == 0) {\n  %s\n}"
                        .formatted(ONE_IN, sum.addingTo(sum.variable(), ONE_IN))),
        "the count is an estimate");
  }

  private Recipe keepApart() {
    String state = evidence.setState().isEmpty() ? "State" : evidence.setState();
    return new Recipe(
        "",
        "If the packets that use one value share header fields, make those a @PacketSet, and move"
            + " the field to its state. If not, write it less often: storing an equal value is no"
            + " write"
            + rewritten(all, (each, old) -> onVariable(each, old, Statement.variableFor(state))),
        "other sets can no longer see the value");
  }

  private Recipe keepKeys() {
    return new Recipe(
        "",
        "Keep a key that will come again: change its value, or give it a longer timeout, rather"
            + " than add and remove it",
        "idle keys take up room");
  }
}

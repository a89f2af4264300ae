package dev.nfork.internal.structures;

import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.text.Quantities;
import dev.nfork.internal.tx.Evidence;
import dev.nfork.internal.tx.Evidence.Call;
import dev.nfork.internal.tx.Evidence.When;
import dev.nfork.spi.Cause;
import dev.nfork.spi.Recipe;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Adds to a cause's settings the recipes that depend on how the NF is written. */
final class CodeRecipes {
  private static final String TIMED = "@PeriodicHandler(\"100ms\")\n";

  private final String name;
  private final Settings settings;
  private final Evidence evidence;

  /** Takes the structure's name. */
  CodeRecipes(String name, Settings settings, Evidence evidence) {
    this.name = name;
    this.settings = settings;
    this.evidence = evidence;
  }

  List<Recipe> of(Cause cause) {
    Stream<Recipe> own = cause.recipes().stream();
    return switch (cause.name()) {
      case "same-key" -> new ValueRecipes(name, evidence).all(/* isMap= */ true);
      case "same-element" ->
          Stream.concat(
                  new ValueRecipes(name, evidence).all(/* isMap= */ false).stream(),
                  own.filter(_ -> isCrowded()))
              .toList();
      default -> Stream.concat(own, more(cause.name())).toList();
    };
  }

  /** More elements can help only if cores meet all over those that there are. */
  private boolean isCrowded() {
    return evidence.records() > Math.max(1, settings.getInt(name + Parameters.CAPACITY) / 4);
  }

  private Stream<Recipe> more(String cause) {
    return switch (cause) {
      case "read-past-staleness" -> Stream.of(decideOnATimer());
      case "value-replaced" -> Stream.concat(longerPeriod("set"), setLess());
      case "scan" -> Stream.concat(longerPeriod("scan|next"), scanLess());
      case "same-key-refresh", "refreshes-met" -> Stream.of(refreshLess());
      case "freed-on-other-core", "same-index" -> Stream.of(letExpire());
      case "timeout-changed" -> Stream.of(keepTimeout());
      default -> Stream.of();
    };
  }

  private Optional<Call> callOf(String operations) {
    return evidence.calls().stream()
        .filter(call -> call.operation().matches(operations))
        .findFirst();
  }

  /** The comment above what replaces a call, with its line break. */
  private String inPlaceOf(String operations) {
    return callOf(operations)
        .map(call -> Statement.inPlaceOf(call.place(), call.statement()) + "\n")
        .orElse("");
  }

  /** The user's own statement if it is whole, and otherwise a sketch of it. */
  private String statementOf(String operation, String arguments) {
    return callOf(operation)
        .map(Call::statement)
        .filter(statement -> statement.matches("\\w.*;") && !statement.matches("(if|return)\\b.*"))
        .orElse(name + "()." + operation + "(" + arguments + ");");
  }

  private boolean isOnATimer(String operations) {
    return callOf(operations)
        .filter(call -> call.handler().when() == When.PERIODICALLY)
        .isPresent();
  }

  private Stream<Recipe> longerPeriod(String operations) {
    return callOf(operations).map(Call::handler).stream()
        .filter(handler -> handler.when() == When.PERIODICALLY)
        .map(
            handler -> {
              String setting = handler.method() + ".period";
              return new Recipe(
                  setting + "=" + Quantities.text(10 * settings.getNanos(setting)),
                  "Run " + handler.method() + "() less often",
                  "what it works out is older");
            });
  }

  private Recipe decideOnATimer() {
    return new Recipe(
        "",
        """
        Read the total on a timer, and publish the decision
        @AggregateState
        abstract SharedRef<Boolean> decision();

        @PeriodicHandler("1ms")
        void decide() {
          %s total = %s().read();
          decision().set(...);
        }

        // %s, in place of the read()
        boolean decided = Boolean.TRUE.equals(decision().get());\
        """
            .formatted(
                evidence.valueClass(), name, callOf("read").map(Call::place).orElse("Elsewhere")),
        "the decision lags by up to a period");
  }

  private Stream<Recipe> setLess() {
    Recipe ifChanged =
        new Recipe(
            "",
            "Call set() only when the value has changed\n%sif (!value.equals(%s().get())) {\n  %<s().set(value);\n}"
                .formatted(inPlaceOf("set"), name),
            "each value is compared");
    Recipe onATimer =
        new Recipe(
            "",
            "Call set() on a timer, and not for a packet\n%s%svoid publish(Context context) {\n  %s\n}"
                .formatted(inPlaceOf("set"), TIMED, statementOf("set", "value")),
            "a change takes effect later");
    return isOnATimer("set") ? Stream.of(ifChanged) : Stream.of(onATimer, ifChanged);
  }

  private Stream<Recipe> scanLess() {
    return isOnATimer("scan|next")
        ? Stream.of()
        : Stream.of(
            new Recipe(
                "",
                "Scan seldom, on a timer, and keep the result in a SharedRef\n"
                    + TIMED
                    + "void survey() {\n  var cursor = %s().scan();\n  while (cursor.next()) { ... }\n}"
                        .formatted(name),
                "its results are older"));
  }

  private Recipe refreshLess() {
    return new Recipe(
        "",
        "Refresh for a sample of the packets\n%sif (context.random(64) == 0) {\n  %s\n}"
            .formatted(inPlaceOf("refresh"), statementOf("refresh", "key")),
        "what has few packets may expire while in use");
  }

  private Recipe letExpire() {
    return new Recipe(
        "",
        "Let it time out, which happens on the core that took it\n"
            + "@AggregateState(timeout = \"60s\") // on "
            + name
            + "(), with refresh() while it is in use"
            + callOf("free|remove")
                .map(
                    call ->
                        "\n// " + call.place() + ": delete " + statementOf(call.operation(), "..."))
                .orElse(""),
        "it is reused later");
  }

  private Recipe keepTimeout() {
    return new Recipe(
        "",
        "Give a new timeout only when the state changes, not back and forth\n%sif (stateChanged) {\n  %s\n}"
            .formatted(inPlaceOf("refresh"), statementOf("refresh", "key, timeout")),
        "some entries live longer");
  }
}

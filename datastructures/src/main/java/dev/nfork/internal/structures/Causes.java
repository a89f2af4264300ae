package dev.nfork.internal.structures;

import dev.nfork.internal.program.Core;
import dev.nfork.internal.text.Quantities;
import dev.nfork.internal.tx.Clash;
import dev.nfork.internal.tx.Diagnosis;
import dev.nfork.spi.Cause;
import dev.nfork.spi.Recipe;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;

/**
 * Why two operations on a built-in structure conflict, and which settings may help. {@link
 * CodeRecipes} adds the changes of code.
 */
final class Causes {
  private static final long MICROSECOND = 1_000;
  private static final long SECOND = 1_000_000_000;

  /** Up to this capacity, memory is no reason against a large step. */
  private static final long ROOMY = 1 << 16;

  private final String name;
  private final Core core;

  Causes(String name, Core core) {
    this.name = name;
    this.core = core;
  }

  private Diagnosis of(String noun, Function<Clash, Cause> causeOf) {
    return new Diagnosis(name, noun, causeOf)
        .withRecipes(
            (cause, evidence) -> new CodeRecipes(name, core.settings(), evidence).of(cause));
  }

  Diagnosis ofVector() {
    return of(
        "element",
        _ ->
            new Cause(
                "same-element",
                "Two cores used the same element, and one wrote it.",
                larger("If the index is a hash, give it more elements to fall on", 4, 64)));
  }

  Diagnosis ofRef() {
    return of(
        "value",
        _ ->
            new Cause(
                "value-replaced",
                "The value was replaced while other cores were using it.",
                List.of()));
  }

  Diagnosis ofDistributed() {
    return of("part of core", _ -> stale());
  }

  private Cause stale() {
    long nanos =
        Math.max(100 * MICROSECOND, 10 * core.settings().getNanos(name + Parameters.MAX_STALENESS));
    return new Cause(
        "read-past-staleness",
        "A read() that may not be stale had to merge every core's part, and another core"
            + " updated its own.",
        List.of(
            new Recipe(
                name + Parameters.MAX_STALENESS + "=" + Quantities.text(nanos),
                "Let read() return a recent total",
                "a change, such as an attack, is seen up to "
                    + Quantities.text(nanos)
                    + " later")));
  }

  Diagnosis ofEntries() {
    return of(
        "entry",
        clash -> {
          if (isScan(clash)) {
            return scan();
          }
          if (clash.involves("expiry")) {
            return expiry("an entry");
          }
          return clash.winner().equals("refresh") && !clash.valueChanged()
              ? refresh(
                  "same-key-refresh",
                  "One core refreshed a key's timeout while another used that key.")
              : sameKey();
        });
  }

  Diagnosis ofBuckets() {
    return of(
        "bucket",
        clash ->
            clash.sameOperand()
                ? sameKey()
                : new Cause(
                    "same-bucket",
                    "Different keys in one bucket: one was added or removed while the other was"
                        + " looked for.",
                    larger("Give the keys more buckets", 4)));
  }

  Diagnosis ofIndexes() {
    return of(
        "index",
        clash -> {
          if (clash.involves("allocate") && clash.aborted().equals(clash.winner())) {
            return dry();
          }
          if (clash.involves("expiry")) {
            return expiry("an index");
          }
          return clash.winner().equals("refresh")
              ? refresh("refreshes-met", "One core refreshed an index while another used it.")
              : new Cause(
                  "same-index",
                  "One core allocated or freed an index while another used it.",
                  List.of());
        });
  }

  /** For records that belong to one core, which another has no usual cause to touch. */
  Diagnosis ofPools(String part, IntUnaryOperator ownerOf) {
    return of(
            part,
            clash -> {
              if (isScan(clash)) {
                return scan();
              }
              return switch (clash.foreign()) {
                case "allocate", "put" -> dry();
                case "refresh" ->
                    new Cause(
                        "timeout-changed",
                        "A core shortened the timeout of something from another core's pool, or"
                            + " found it overdue.",
                        List.of());
                default ->
                    new Cause(
                        "freed-on-other-core",
                        "A core gave something back to the pool of the core that took it, while"
                            + " that core used the pool.",
                        List.of());
              };
            })
        .withOwners(ownerOf);
  }

  private static boolean isScan(Clash clash) {
    return clash.involves("next") || clash.involves("scan");
  }

  private static Cause scan() {
    return new Cause(
        "scan", "A scan holds off every writer of the map until it commits.", List.of());
  }

  private static Cause sameKey() {
    return new Cause(
        "same-key",
        "Two cores used the same key, and one added, changed or removed it.",
        List.of());
  }

  private Cause expiry(String what) {
    long nanos = core.settings().getNanos(name + Parameters.TIMEOUT);
    String cost = "idle ones take up room for longer";
    return new Cause(
        "expiry",
        "One core was expiring " + what + " while another used it.",
        nanos >= Quantities.FOREVER_NANOS / 10
            ? List.of(new Recipe("", "Pass refresh() a longer timeout", cost))
            : LongStream.of(2 * nanos, 10 * nanos)
                .mapToObj(longer -> name + Parameters.TIMEOUT + "=" + Quantities.text(longer))
                .map(setting -> new Recipe(setting, "Keep them longer", cost))
                .toList());
  }

  private Cause refresh(String id, String explanation) {
    long timeout = core.settings().getNanos(name + Parameters.TIMEOUT);
    long interval = core.settings().getNanos(name + Parameters.REFRESH_INTERVAL);
    long nanos = Math.max(Math.min(Math.max(SECOND, 10 * interval), timeout / 4), 2 * interval);
    return new Cause(
        id,
        explanation,
        List.of(
            new Recipe(
                name + Parameters.REFRESH_INTERVAL + "=" + Quantities.text(nanos),
                "Increase the refresh interval, so that most refreshes only read",
                "an idle one may expire up to " + Quantities.text(nanos) + " early")));
  }

  private Cause dry() {
    return new Cause(
        "pool-ran-dry",
        "A core's own pool was empty, so it took from, or searched, other cores' pools.",
        larger("Add spare capacity", 1.25, 4, 64));
  }

  /** A capacity that the NF works out, as from its addresses, is not to be set by itself. */
  private List<Recipe> larger(String change, double... factors) {
    String setting = name + Parameters.CAPACITY;
    List<String> sources = core.settings().sourcesOf(setting);
    if (!sources.isEmpty()) {
      String from = String.join(", ", sources);
      return List.of(new Recipe("", change + ". The capacity follows from " + from, "more memory"));
    }
    int capacity = core.settings().getInt(setting);
    return DoubleStream.of(factors)
        .mapToLong(factor -> (long) Math.ceil(factor * capacity))
        .filter(larger -> larger <= Math.max(ROOMY, Math.min(1 << 30, 4L * capacity)))
        .distinct()
        .mapToObj(larger -> new Recipe(setting + "=" + larger, change, "more memory"))
        .toList();
  }
}

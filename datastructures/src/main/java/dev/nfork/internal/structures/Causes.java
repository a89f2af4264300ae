package dev.nfork.internal.structures;

import dev.nfork.internal.program.Core;
import dev.nfork.internal.text.Quantities;
import dev.nfork.internal.tx.Clash;
import dev.nfork.internal.tx.Diagnosis;
import dev.nfork.spi.Cause;
import dev.nfork.spi.Recipe;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** Why two operations on a built-in structure conflict, and what the user can do about it. */
final class Causes {
  private static final long MICROSECOND = 1_000;
  private static final long SECOND = 1_000_000_000;

  private static final Recipe USE_PACKET_SET =
      new Recipe(
          "",
          "If the packets that write one value share header fields, make those a @PacketSet and"
              + " keep the value in its state",
          "other sets can no longer see the value");

  private static final Recipe USE_DISTRIBUTED =
      new Recipe(
          "",
          "If the value is a sum or a maximum, keep it in a Distributed and give that a"
              + " maxStaleness",
          "readers see a slightly old total");

  private static final Recipe WRITE_LESS =
      new Recipe(
          "",
          "Write less often: storing an equal value conflicts with nothing, so round a time or a"
              + " count",
          "the value is less exact");

  private final String name;
  private final Core core;

  Causes(String name, Core core) {
    this.name = name;
    this.core = core;
  }

  Diagnosis ofVector() {
    return new Diagnosis(
        name,
        "element",
        _ ->
            new Cause(
                "same-element",
                "Two cores used the same element, and one wrote it.",
                List.of(
                    USE_DISTRIBUTED,
                    USE_PACKET_SET,
                    WRITE_LESS,
                    larger(4, "If the index is a hash, give it more elements to fall on"))));
  }

  Diagnosis ofRef() {
    return new Diagnosis(
        name,
        "value",
        _ ->
            new Cause(
                "value-replaced",
                "The value was replaced while another core's handler was using it.",
                List.of(
                    new Recipe(
                        "",
                        "Call set() only when the value has changed, or less often, as from a"
                            + " @PeriodicHandler",
                        "a change takes effect later"))));
  }

  Diagnosis ofDistributed() {
    return new Diagnosis(name, "part of core", _ -> stale());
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
                "a change, such as an attack, is seen up to " + Quantities.text(nanos) + " later"),
            new Recipe(
                "",
                "Call read() from a @PeriodicHandler, and publish the decision in a" + " SharedRef",
                "the decision lags by up to a period")));
  }

  Diagnosis ofEntries() {
    return new Diagnosis(
        name,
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
    return new Diagnosis(
        name,
        "bucket",
        clash ->
            clash.sameOperand()
                ? sameKey()
                : new Cause(
                    "same-bucket",
                    "Different keys in one bucket: one was added or removed while the other was"
                        + " looked for.",
                    List.of(larger(4, "Give the keys more buckets"))));
  }

  Diagnosis ofIndexes() {
    return new Diagnosis(
        name,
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
                  List.of(
                      new Recipe(
                          "",
                          "Let an index time out, and do not free it while its packets still"
                              + " arrive",
                          "it is reused later")));
        });
  }

  /** For records that belong to one core, which another has no usual cause to touch. */
  Diagnosis ofPools(String part, IntUnaryOperator ownerOf) {
    return new Diagnosis(
            name,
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
                        List.of(
                            new Recipe(
                                "",
                                "Change a timeout only when the state changes, not back and forth",
                                "some entries live longer")));
                default ->
                    new Cause(
                        "freed-on-other-core",
                        "A core gave something back to the pool of the core that took it, while"
                            + " that core used the pool.",
                        List.of(
                            new Recipe(
                                "",
                                "Give it a timeout and let it expire, which happens on the pool's"
                                    + " own core",
                                "it is reused later")));
              };
            })
        .withOwners(ownerOf);
  }

  private static boolean isScan(Clash clash) {
    return clash.involves("next") || clash.involves("scan");
  }

  private static Cause scan() {
    return new Cause(
        "scan",
        "A scan holds off every writer of the map until it commits.",
        List.of(
            new Recipe(
                "",
                "Scan less often, from a @PeriodicHandler with a longer period",
                "its results are older")));
  }

  private static Cause sameKey() {
    return new Cause(
        "same-key",
        "Two cores used the same key, and one added, changed or removed it.",
        List.of(USE_PACKET_SET, USE_DISTRIBUTED, WRITE_LESS));
  }

  private Cause expiry(String what) {
    long nanos = 2 * core.settings().getNanos(name + Parameters.TIMEOUT);
    return new Cause(
        "expiry",
        "One core was expiring " + what + " while another used it.",
        List.of(
            nanos >= Quantities.FOREVER_NANOS
                ? new Recipe(
                    "", "Pass refresh() a longer timeout", "idle ones take up room for longer")
                : new Recipe(
                    name + Parameters.TIMEOUT + "=" + Quantities.text(nanos),
                    "Keep them longer",
                    "idle ones take up room for longer")));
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
        List.of(
            larger(
                1.25,
                "Add spare capacity; if the capacity follows from other settings, such as"
                    + " addresses, raise those instead")));
  }

  private Recipe larger(double factor, String change) {
    long capacity =
        Math.min(
            1 << 30, (long) Math.ceil(factor * core.settings().getInt(name + Parameters.CAPACITY)));
    return new Recipe(name + Parameters.CAPACITY + "=" + capacity, change, "more memory");
  }
}

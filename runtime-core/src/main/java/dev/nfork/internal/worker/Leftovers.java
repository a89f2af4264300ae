package dev.nfork.internal.worker;

import dev.nfork.internal.effects.Effects;
import dev.nfork.internal.effects.KeyedDraws;
import dev.nfork.internal.packet.DatagramKey;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What workers remember beside the NF's state, without which a capture that is cut in two would not
 * run as one. The components are keys of a state file's header, so none may be renamed.
 *
 * @param periods when each periodic handler last ran, by the name of its setting
 * @param draws each core's, on captures only: on live ports they are secret, and start afresh
 * @param datagrams those whose later fragments may still come
 * @param lagNanos how far the NF's clock is behind the machine's, after a failover from one whose
 *     clock is slower; the key may be absent
 * @param stages a chain's are here, by stage; the key may be absent
 */
public record Leftovers(
    Map<String, Long> periods,
    List<Draws> draws,
    List<List<Long>> datagrams,
    long lagNanos,
    Map<String, Leftovers> stages) {
  public static final Leftovers NONE = new Leftovers(Map.of(), List.of(), List.of(), 0, Map.of());

  /** How far a core's generators have got. */
  public record Draws(long random, long keyed, List<Integer> ipIds, long errorsFullNanos) {
    public Draws {
      ipIds = List.copyOf(ipIds);
      if (ipIds.size() != KeyedDraws.ID_COUNTERS) {
        throw new IllegalArgumentException(
            "a core has " + KeyedDraws.ID_COUNTERS + " counters of IP ids");
      }
    }
  }

  public Leftovers {
    periods = Map.copyOf(periods);
    stages = Map.copyOf(Objects.requireNonNullElse(stages, Map.of()));
    draws = List.copyOf(draws);
    datagrams = datagrams.stream().<List<Long>>map(List::copyOf).toList();
    if (datagrams.stream().anyMatch(words -> words.size() != DatagramKey.WORDS + 2)) {
      throw new IllegalArgumentException("a datagram is its key, its ports and its deadline");
    }
  }

  /** No worker may be running. */
  public static Leftovers of(Crew crew) {
    Section first = crew.sections().getFirst();
    return !first.place().isInChain()
        ? of(first)
        : new Leftovers(
            Map.of(),
            List.of(),
            List.of(),
            0,
            crew.sections().stream()
                .collect(Collectors.toMap(section -> section.place().stage(), Leftovers::of)));
  }

  private static Leftovers of(Section section) {
    List<Worker<?>> workers = section.workers();
    return new Leftovers(
        Stream.of(workers.getFirst().timers.periods)
            .collect(Collectors.toMap(period -> period.name, Period::lastNanos)),
        workers.stream()
            .filter(_ -> section.ports().isReplay())
            .map(worker -> worker.effects.save())
            .map(
                saved ->
                    new Draws(
                        saved.random(),
                        saved.keyed().drawn(),
                        saved.keyed().idCounters(),
                        saved.errorsFullNanos()))
            .toList(),
        datagramsOf(workers)
            .flatMap(recent -> recent.followed(section.nowNanos()))
            .distinct()
            .toList(),
        Math.max(0, -section.behindNanos()),
        Map.of());
  }

  /** Any core may receive a datagram's later fragments, so each learns of all. */
  public void restoreIn(Section section) {
    List<Worker<?>> workers = section.workers();
    datagramsOf(workers).forEach(recent -> datagrams.forEach(recent::follow));
    if (!section.ports().isReplay()) {
      return;
    }
    for (Period period : workers.getFirst().timers.periods) {
      period.resumeFrom(periods.getOrDefault(period.name, section.nowNanos()));
    }
    for (int core = 0; core < Math.min(workers.size(), draws.size()); core++) {
      Draws each = draws.get(core);
      workers
          .get(core)
          .effects
          .restore(
              new Effects.Saved(
                  each.random,
                  new KeyedDraws.Saved(each.keyed, each.ipIds),
                  each.errorsFullNanos,
                  Map.of()));
    }
  }

  private static Stream<RecentDatagrams> datagramsOf(List<Worker<?>> workers) {
    return workers.stream()
        .flatMap(
            worker ->
                Stream.ofNullable(worker.fragments == null ? null : worker.fragments.datagrams()));
  }
}

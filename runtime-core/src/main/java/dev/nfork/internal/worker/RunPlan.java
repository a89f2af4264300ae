package dev.nfork.internal.worker;

import dev.nfork.internal.hash.SipHash;
import dev.nfork.internal.port.Mtus;
import dev.nfork.internal.program.Member;
import dev.nfork.internal.program.Place;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.settings.Settings;
import java.util.List;

/**
 * What to run.
 *
 * @param ports the ports' names, by index
 * @param mtus none at first; options and devices fill them in before the workers start
 * @param batch the most packets that share one transaction
 * @param randomSeed where handlers' random numbers start
 * @param hashSeed the secret of the tables' hashes; no output depends on it
 * @param secret the key of the numbers that outsiders must not foresee
 */
public record RunPlan(
    Program program,
    Settings settings,
    List<String> ports,
    Mtus mtus,
    int cores,
    int batch,
    long randomSeed,
    long hashSeed,
    SipHash secret,
    Observer.Factory observers,
    Continuity continuity,
    Place place) {
  /** What measures best. */
  public static final int DEFAULT_BATCH = 1;

  /** A run that nothing observes, and whose random seed decides all its draws. */
  public RunPlan(
      Program program,
      Settings settings,
      List<String> ports,
      int cores,
      int batch,
      long randomSeed,
      long hashSeed) {
    this(
        program,
        settings,
        ports,
        new Mtus(),
        cores,
        batch,
        randomSeed,
        hashSeed,
        new SipHash(randomSeed, 0),
        _ -> Observer.NONE,
        Continuity.NONE,
        Place.ALONE);
  }

  /** This plan with one more observer per core. */
  public RunPlan observedBy(Observer.Factory more) {
    return new RunPlan(
        program,
        settings,
        ports,
        mtus,
        cores,
        batch,
        randomSeed,
        hashSeed,
        secret,
        core -> {
          Observer earlier = observers.observe(core);
          return earlier.equals(Observer.NONE)
              ? more.observe(core)
              : earlier.and(more.observe(core));
        },
        continuity,
        place);
  }

  /** This plan with other seeds and batch size. */
  public RunPlan seeded(long random, long hash, int batchSize) {
    return new RunPlan(
        program,
        settings,
        ports,
        mtus,
        cores,
        batchSize,
        random,
        hash,
        new SipHash(random, 0),
        observers,
        continuity,
        place);
  }

  /** This plan with a key that nobody can work out, as they can the random seed from a draw. */
  public RunPlan withSecretKey() {
    return new RunPlan(
        program,
        settings,
        ports,
        mtus,
        cores,
        batch,
        randomSeed,
        hashSeed,
        SipHash.withSecretKey(),
        observers,
        continuity,
        place);
  }

  public RunPlan with(Continuity other) {
    return new RunPlan(
        program,
        settings,
        ports,
        mtus,
        cores,
        batch,
        randomSeed,
        hashSeed,
        secret,
        observers,
        other,
        place);
  }

  /** The same NF on some cores and settings, with nothing that watches it or outlives it. */
  public RunPlan scratch(int coreCount, Settings other) {
    return new RunPlan(
        program,
        other,
        ports,
        mtus,
        coreCount,
        batch,
        randomSeed,
        hashSeed,
        secret,
        _ -> Observer.NONE,
        Continuity.NONE,
        place);
  }

  /** The NF's name, or that of its chain. */
  public String name() {
    return place.isInChain() ? place.chain() : program.declaration().name();
  }

  /** A plan for each stage of a chain; or this one. */
  public List<RunPlan> stages() {
    List<Member> members = program.declaration().stages();
    return members.isEmpty() ? List.of(this) : members.stream().map(this::of).toList();
  }

  private RunPlan of(Member stage) {
    boolean isFlipped = stage.place().flip() != 0;
    return new RunPlan(
        stage.program(),
        stage.settingsIn(settings),
        isFlipped ? ports.reversed() : ports,
        isFlipped ? mtus.flipped() : mtus,
        cores,
        batch,
        randomSeed,
        hashSeed,
        secret,
        observers,
        continuity,
        stage.place());
  }
}

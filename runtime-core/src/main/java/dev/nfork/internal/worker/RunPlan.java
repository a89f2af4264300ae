package dev.nfork.internal.worker;

import dev.nfork.internal.program.Program;
import dev.nfork.internal.settings.Settings;
import java.util.List;

/**
 * What to run.
 *
 * @param ports the ports' names, by index
 * @param batch the most packets that share one transaction
 * @param randomSeed where handlers' random numbers start
 * @param hashSeed the secret of the tables' hashes; no output depends on it
 */
public record RunPlan(
    Program program,
    Settings settings,
    List<String> ports,
    int cores,
    int batch,
    long randomSeed,
    long hashSeed) {
  /** What measures best. */
  public static final int DEFAULT_BATCH = 1;
}

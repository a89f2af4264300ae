package dev.nfork.internal.options;

import dev.nfork.internal.console.Reports;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.program.Catalog;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.tx.Transaction;
import dev.nfork.internal.worker.RunPlan;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The options of every command that runs an NF. */
public final class NfOptions {
  public static final String NAME_HELP =
      "The NF, or a chain such as firewall,nat; optional when the jar holds one NF.";

  @Parameters(arity = "0..1", paramLabel = "NF", description = NAME_HELP)
  public @Nullable String name;

  @Option(
      names = "--cores",
      paramLabel = "N",
      description =
          "Workers. By default 1 for bench and for a run on captures, 8 for verify, 16 with"
              + " --simulate, and otherwise every CPU (but one with --replicate).")
  @Nullable Integer cores;

  @Option(
      names = "--set",
      paramLabel = "NAME=VALUE",
      description = "Change a setting; 'describe' lists them.")
  public List<String> settings = new ArrayList<>();

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "Settings as a properties file. --set overrides it.")
  List<Path> configs = new ArrayList<>();

  @Option(
      names = "--batch",
      paramLabel = "N",
      description = "The most packets per transaction, 1 to 32 (default: 1).")
  public @Nullable Integer batch;

  @Option(names = "--seconds", paramLabel = "S", description = "How long to run.")
  public @Nullable Double seconds;

  @Option(
      names = "--json",
      paramLabel = "FILE",
      description = "Write the summary as JSON; - for standard output.")
  public @Nullable Path json;

  @Spec(Spec.Target.MIXEE)
  @SuppressWarnings("NullAway.Init") // picocli sets it.
  CommandSpec command;

  private @Nullable UserSettings user;
  private @Nullable Program checked;

  /** The config files, and the files of lists. */
  public Stream<Path> inputFiles() {
    return Stream.concat(configs.stream(), user().listFiles(program().declaration()));
  }

  private UserSettings user() {
    if (user == null) {
      user = new UserSettings(configs, settings, new Reports(command.commandLine(), json)::warn);
    }
    return user;
  }

  /** The NF, which is checked once. */
  public Program program() {
    if (checked == null) {
      checked = Catalog.find(nameIn(user()));
    }
    return checked;
  }

  /** A config file may name it, unless the jar's one NF has a setting of that key's name. */
  private @Nullable String nameIn(UserSettings given) {
    if (name != null || given.chain() == null) {
      return name;
    }
    Program sole = Catalog.soleNf(Catalog.byName());
    return sole != null && UserSettings.hasChainSetting(sole.declaration()) ? null : given.chain();
  }

  public int cores(int byDefault) {
    int chosen = cores == null ? Math.min(byDefault, Transaction.MAX_CORES) : cores;
    return inRange("--cores", chosen, 1, Transaction.MAX_CORES);
  }

  /** How long to run, if the user said. */
  public @Nullable Duration duration() {
    if (seconds != null && !(seconds > 0)) {
      throw new UsageException("--seconds must be more than 0, not " + seconds);
    }
    return seconds == null ? null : Duration.ofNanos((long) (seconds * 1e9));
  }

  /**
   * Checks the settings, and says what to run.
   *
   * @param presets settings that the user's own override
   * @param overrides settings that override the user's
   * @param repeatable whether handlers should draw the same random numbers in every run
   */
  public RunPlan plan(
      Program program,
      List<String> ports,
      int coreCount,
      Map<String, String> presets,
      Map<String, String> overrides,
      boolean repeatable) {
    SecureRandom secret = new SecureRandom();
    RunPlan plan =
        new RunPlan(
            program,
            user().of(program.declaration(), presets, overrides),
            ports,
            coreCount,
            inRange(
                "--batch",
                Objects.requireNonNullElse(batch, RunPlan.DEFAULT_BATCH),
                1,
                Queues.BURST),
            repeatable ? 0 : secret.nextLong(),
            secret.nextLong());
    return repeatable ? plan : plan.withSecretKey();
  }

  /**
   * The settings from the same options, with their files read again.
   *
   * @throws UsageException if one of those was a pipe, which would now seem empty
   */
  public Settings reread(Map<String, String> presets) {
    configs.forEach(NfOptions::requireRereadable);
    UserSettings fresh =
        new UserSettings(configs, settings, new Reports(command.commandLine(), json)::warn);
    if (!Objects.equals(nameIn(fresh), nameIn(user()))) {
      throw new UsageException("chain is fixed while the NF runs");
    }
    fresh.listFiles(program().declaration()).forEach(NfOptions::requireRereadable);
    return fresh.of(program().declaration(), presets, Map.of());
  }

  private static void requireRereadable(Path file) {
    if (Files.exists(file)
        && !Files.isRegularFile(file)
        && !Files.isDirectory(file)
        && !file.equals(Path.of("/dev/null"))) {
      throw new UsageException(file + " is not a regular file, so it cannot be read again");
    }
  }

  public static int inRange(String option, int value, int least, int most) {
    if (value < least || value > most) {
      throw new UsageException(option + " must be " + least + " to " + most + ", not " + value);
    }
    return value;
  }
}

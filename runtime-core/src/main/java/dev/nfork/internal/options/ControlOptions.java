package dev.nfork.internal.options;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options by which a run is controlled, and outlives its process. */
public final class ControlOptions {
  public static final String CONTROL_HELP = "Listen for 'ctl' at this Unix socket.";

  @Option(names = "--control", paramLabel = "PATH", description = CONTROL_HELP)
  public @Nullable Path control;

  @Option(
      names = "--state",
      paramLabel = "FILE",
      description = "Start from this state if it exists, and save the state there at a stop.")
  public @Nullable Path state;

  @Option(
      names = "--take-over",
      paramLabel = "PATH",
      description = "Replace the process at this control socket, with its state, ports and socket.")
  public @Nullable Path takeOver;

  @Mixin public PairOptions pair = new PairOptions();

  @Option(
      names = "--standby",
      description = "Start as the standby of --replicate: send nothing until 'ctl promote'.")
  public boolean standby;
}

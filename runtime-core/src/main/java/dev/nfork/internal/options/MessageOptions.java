package dev.nfork.internal.options;

import dev.nfork.internal.console.MessageWriter;
import dev.nfork.internal.console.OutputFiles;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.worker.RunPlan;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a run's logs, alerts, named outputs and dropped packets go. */
public final class MessageOptions {
  @Option(names = "--log", paramLabel = "FILE", description = "Log here, not to standard error.")
  public @Nullable Path log;

  @Option(
      names = "--alerts",
      paramLabel = "FILE",
      description = "Write alerts here, not to standard error.")
  public @Nullable Path alerts;

  @Option(
      names = "--file",
      paramLabel = "NAME=FILE",
      description = "Where one of the NF's named outputs goes.")
  List<String> namedOutputs = new ArrayList<>();

  @Option(
      names = "--drops",
      paramLabel = "FILE",
      description = "Write dropped packets as pcapng, each with its reason as the comment.")
  public @Nullable Path drops;

  public MessageWriter.Targets targets(boolean appends) {
    return new MessageWriter.Targets(log, alerts, named(), drops, appends);
  }

  /** Refuses a {@code --file} that the NF cannot have meant. */
  public NamedOutputs namedOutputs(RunPlan plan) {
    return new NamedOutputs(plan, named().keySet());
  }

  private Map<String, String> named() {
    return Assignment.parseDistinct("--file", namedOutputs, "NAME=FILE");
  }

  /** Whether a named output goes there. It may be binary, so a summary must not follow it. */
  public boolean namesStandardOutput() {
    return named().values().stream().map(Path::of).anyMatch(OutputFiles::isStandardOutput);
  }

  public Stream<Path> files() {
    if (OutputFiles.STANDARD_OUTPUT.equals(drops)) {
      throw new UsageException("--drops cannot go to standard output; name a file or a pipe");
    }
    return Stream.concat(
        named().values().stream().map(Path::of),
        Stream.of(log, alerts, drops).filter(Objects::nonNull));
  }
}

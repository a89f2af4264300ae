package dev.nfork.internal.launcher;

import dev.nfork.internal.jit.TunedJvm;
import dev.nfork.internal.report.Terminal;
import dev.nfork.internal.settings.Spelling;
import dev.nfork.internal.text.UsageException;
import java.io.File;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.ServiceLoader;
import java.util.Set;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/**
 * The entry point. It exits with 0 when done, 1 after a failure, and 2 for wrong usage or input.
 */
@Command(
    name = "nfork",
    description = "Runs sequential Java network functions (NFs) on every core.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      ListCommand.class,
      DescribeCommand.class,
      RunCommand.class,
      BenchCommand.class,
      RssCommand.class
    })
public final class Main {
  private static final Set<String> TIMED_COMMANDS = Set.of("run", "bench");

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  private Main() {}

  public static void main(String[] args) {
    if (args.length > 0 && TIMED_COMMANDS.contains(args[0])) {
      TunedJvm.restart();
    }
    Signals.exit(commandLine().execute(args));
  }

  /** The whole command line, for {@code execute}. */
  public static CommandLine commandLine() {
    CommandLine line = new CommandLine(new Main());
    ServiceLoader.load(ExtraCommand.class).forEach(line::addSubcommand);
    return line.setCommandName(invocation())
        .setExpandAtFiles(false)
        .setParameterExceptionHandler((e, _) -> misuse(e))
        .setExecutionExceptionHandler((e, command, _) -> failure(e, command.getErr()));
  }

  /** How the user started this program, for the commands that it suggests. */
  public static String invocation() {
    String classPath = System.getProperty("java.class.path", "");
    boolean isJar = classPath.endsWith(".jar") && !classPath.contains(File.pathSeparator);
    return System.getProperty("nfork.command", isJar ? "java -jar " + Path.of(classPath) : "nfork");
  }

  private static int misuse(ParameterException e) {
    CommandLine command = e.getCommandLine();
    if (command.getParent() == null && !(e instanceof UnmatchedArgumentException)) {
      command.usage(command.getErr());
      return ExitCode.USAGE;
    }
    if (command.getParent() == null
        && e instanceof UnmatchedArgumentException unmatched
        && !unmatched.isUnknownOption()) {
      String word = unmatched.getUnmatched().getFirst();
      complain(
          command.getErr(), Spelling.unknown("command", word, command.getSubcommands().keySet()));
      return ExitCode.USAGE;
    }
    String advice =
        e instanceof UnmatchedArgumentException unmatched && !unmatched.getSuggestions().isEmpty()
            ? "did you mean '" + unmatched.getSuggestions().getFirst() + "'?"
            : "see '" + command.getCommandSpec().qualifiedName() + " --help'";
    complain(command.getErr(), e.getMessage() + "; " + advice);
    return ExitCode.USAGE;
  }

  private static int failure(Throwable e, PrintWriter err) {
    String message = Objects.toString(e.getMessage(), e.toString());
    switch (e) {
      case UsageException _ -> {
        complain(err, message);
        return ExitCode.USAGE;
      }
      case UncheckedIOException _ -> complain(err, message);
      case CommandLine.ExecutionException wrapper when wrapper.getCause() != null -> {
        return failure(wrapper.getCause(), err);
      }
      case OutOfMemoryError _ ->
          complain(
              err, "there is not enough memory; lower a capacity or --cores (" + message + ")");
      default -> e.printStackTrace(err);
    }
    err.flush();
    return ExitCode.SOFTWARE;
  }

  private static void complain(PrintWriter err, String message) {
    err.print("nfork: ");
    message.lines().map(Terminal::plain).forEach(err::println);
    err.flush();
  }
}

package dev.nfork.internal.launcher;

import dev.nfork.internal.control.Client;
import dev.nfork.internal.control.Talk;
import dev.nfork.internal.report.Terminal;
import dev.nfork.internal.settings.Spelling;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.watchdog.StuckHandlerException;
import java.io.File;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.ServiceLoader;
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
    versionProvider = Version.class,
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      ListCommand.class,
      DescribeCommand.class,
      RunCommand.class,
      CtlCommand.class,
      ShowCommand.class,
      BenchCommand.class,
      VerifyCommand.class,
      ProfileCommand.class,
      TuneCommand.class,
      ReportCommand.class,
      RssCommand.class,
      DoctorCommand.class
    })
public final class Main {

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(
      names = {"-V", "--version"},
      versionHelp = true,
      description = "Show NFork's version.")
  boolean version;

  private Main() {}

  public static void main(String[] args) throws ReflectiveOperationException {
    Relaunch.setJvmFlags(List.of(args));
    Optional<Class<?>> observed = Relaunch.observedMain(List.of(args));
    if (observed.isPresent()) {
      observed.get().getMethod("main", String[].class).invoke(null, (Object) args);
    } else {
      Signals.exit(
          isPlainPromotion(args) ? promote(Path.of(args[1])) : commandLine().execute(args));
    }
  }

  private static boolean isPlainPromotion(String[] args) {
    return args.length == 3
        && args[0].equals("ctl")
        && !args[1].startsWith("-")
        && args[2].equals("promote");
  }

  /**
   * Traffic is waiting, and picocli's model of the commands would take longer than all the rest.
   */
  private static int promote(Path socket) {
    try (Client client = Client.connect(socket)) {
      System.out.print(client.ask(Talk.Request.of("promote")).text());
      return ExitCode.OK;
    } catch (RuntimeException e) {
      return failure(e, new PrintWriter(System.err, /* autoFlush= */ true, System.err.charset()));
    }
  }

  /** Runs a command in this JVM, and returns its exit code. */
  public static int execute(String[] args, PrintWriter out, PrintWriter err) {
    Optional<Class<?>> observed = Relaunch.observedMain(List.of(args));
    if (observed.isEmpty()) {
      return commandLine().setOut(out).setErr(err).execute(args);
    }
    try {
      return (int)
          observed
              .get()
              .getMethod("execute", String[].class, PrintWriter.class, PrintWriter.class)
              .invoke(null, args, out, err);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  private static CommandLine commandLine() {
    CommandLine line = new CommandLine(new Main());
    ServiceLoader.load(ExtraCommand.class, Main.class.getClassLoader())
        .forEach(line::addSubcommand);
    return line.setCommandName(invocation())
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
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
    if (!command.getSubcommands().isEmpty()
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
      case UncheckedIOException _, StuckHandlerException _ -> complain(err, message);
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

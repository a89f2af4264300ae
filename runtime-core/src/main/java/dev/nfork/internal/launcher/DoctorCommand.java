package dev.nfork.internal.launcher;

import dev.nfork.internal.dpdk.Checkup;
import dev.nfork.internal.report.Terminal;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "doctor",
    description = "Check this machine for live ports, and print the command that mends each fault.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class DoctorCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(
      paramLabel = "DEVICE",
      description = "An interface or a PCI address to check as well.")
  List<String> devices = new ArrayList<>();

  @Option(names = "--dev", paramLabel = "[PORT=]DEVICE", description = "The same, as 'run' has it.")
  List<String> ports = new ArrayList<>();

  @Override
  public Integer call() {
    List<String> all = new ArrayList<>(devices);
    ports.forEach(port -> all.add(port.replaceFirst("^[^=,]+=", "")));
    List<Checkup.Result> results = Checkup.of(all);
    PrintWriter out = spec.commandLine().getOut();
    out.println("ok    Java " + Runtime.version() + ", which is all that captures need");
    for (Checkup.Result result : results) {
      out.println(
          Terminal.plain(
              "%-5s %s".formatted(result.level().name().toLowerCase(Locale.ROOT), result.text())));
    }
    out.flush();
    return results.stream().anyMatch(result -> result.level() == Checkup.Level.FAULT)
        ? ExitCode.SOFTWARE
        : ExitCode.OK;
  }
}

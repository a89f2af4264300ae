package dev.nfork.internal.launcher;

import dev.nfork.internal.options.NfOptions;
import dev.nfork.internal.program.Catalog;
import dev.nfork.internal.program.Declaration;
import dev.nfork.internal.program.Member;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.rss.SetDeclaration;
import dev.nfork.internal.settings.Parameter;
import dev.nfork.internal.settings.Settings;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "describe", description = "Show an NF's ports, packet sets, state and settings.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class DescribeCommand implements Runnable {
  @Spec CommandSpec spec;

  @Parameters(arity = "0..1", paramLabel = "NF", description = NfOptions.NAME_HELP)
  @Nullable String name;

  @Override
  public void run() {
    Program program = Catalog.find(name);
    Declaration nf = program.declaration();
    PrintWriter out = spec.commandLine().getOut();
    out.println((nf.name() + ": " + nf.description()).strip());
    if (nf.stages().isEmpty()) {
      out.println("Class: " + nf.type().getName());
    }
    out.println(
        "Ports: " + (nf.ports().isEmpty() ? "named on the command line" : join(nf.ports())));
    Member.allOf(program).forEach(member -> describe(member, out));
    if (!nf.parameters().isEmpty()) {
      out.println();
      out.println("Settings and their defaults; change one with --set NAME=VALUE:");
    }
    Settings defaults = nf.settings(Map.of());
    for (Parameter<?> parameter : nf.parameters()) {
      boolean derived = nf.derivedDefaults().containsKey(parameter.name());
      out.printf(
          "  %s=%s  (%s%s%s%s)%n",
          parameter.name(),
          defaults.text(parameter.name()),
          parameter.type().name(),
          derived ? "; follows from other settings" : "",
          parameter.live() ? "; live" : "",
          parameter.secret() ? "; secret" : "");
      if (!parameter.description().isEmpty()) {
        out.println("      " + parameter.description());
      }
    }
    out.flush();
  }

  private static void describe(Member member, PrintWriter out) {
    Declaration nf = member.nf();
    if (member.place().isInChain()) {
      out.println();
      out.println(("Stage " + member.place().says(nf.description())).strip());
      out.println("Class: " + nf.type().getName());
    }
    nf.packetSets().forEach(set -> out.println("Packet set: " + describe(set)));
    nf.structures()
        .forEach(
            state ->
                out.printf(
                    "Aggregate state: %s%s (%s)%n",
                    member.place().prefix(), state.name(), state.kind()));
  }

  private static String describe(SetDeclaration set) {
    return (set.fields().isEmpty() ? "all packets" : join(set.fields()))
        + (set.protocols().isEmpty() ? "" : "; for " + join(set.protocols()))
        + (set.ports().isEmpty() ? "" : "; on " + join(set.ports()))
        + (set.symmetric() ? "; both directions" : "")
        + (set.icmpErrors() ? "; with its ICMP errors" : "");
  }

  private static String join(List<?> items) {
    return items.stream().map(Object::toString).collect(Collectors.joining(", "));
  }
}

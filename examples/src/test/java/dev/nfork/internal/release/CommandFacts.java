package dev.nfork.internal.release;

import dev.nfork.examples.Shipped;
import dev.nfork.internal.launcher.ExtraCommand;
import dev.nfork.internal.launcher.Main;
import dev.nfork.internal.program.Declaration;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.settings.Settings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** The facts that users' command lines and config files depend on. */
final class CommandFacts {
  private CommandFacts() {}

  static Stream<String> ofLauncher() {
    CommandLine line = new CommandLine(Main.class);
    ServiceLoader.load(ExtraCommand.class).forEach(line::addSubcommand);
    return withSubcommands(line).flatMap(CommandFacts::of);
  }

  private static Stream<CommandLine> withSubcommands(CommandLine command) {
    return Stream.concat(
        Stream.of(command),
        command.getSubcommands().values().stream().flatMap(CommandFacts::withSubcommands));
  }

  private static String nameOf(CommandLine command) {
    CommandLine parent = command.getParent();
    return (parent == null || parent.getParent() == null ? "" : nameOf(parent) + " ")
        + command.getCommandName();
  }

  static Stream<String> of(CommandLine command) {
    return command.getCommandSpec().args().stream()
        .flatMap(CommandFacts::of)
        .map(fact -> "command " + nameOf(command) + ": " + fact);
  }

  private static Stream<String> of(ArgSpec argument) {
    List<String> names =
        argument instanceof OptionSpec option
            ? List.of(option.names())
            : List.of("parameter " + ((PositionalParamSpec) argument).index());
    Class<?> type = argument.auxiliaryTypes()[0];
    List<String> facts = new ArrayList<>();
    for (String name : names) {
      if (type.isEnum()) {
        Stream.of(type.getEnumConstants()).forEach(value -> facts.add(name + " takes " + value));
      } else {
        facts.add(
            name
                + " takes "
                + type.getSimpleName().toLowerCase(Locale.ROOT).replace("integer", "int"));
      }
      // A folder of this machine is no promise.
      if (argument.initialValue() != null && !argument.isMultiValue() && type != Path.class) {
        facts.add(name + " defaults to " + argument.initialValue());
      }
      if (argument.isMultiValue()) {
        facts.add(name + " can be repeated");
      }
      if (argument.required()) {
        facts.add("needs " + name);
      }
    }
    return facts.stream();
  }

  static Stream<String> ofShippedNfs() {
    return Shipped.programs().stream().map(Program::declaration).flatMap(CommandFacts::of);
  }

  private static Stream<String> of(Declaration nf) {
    Settings defaults = nf.settings(Map.of());
    return Stream.concat(
            Stream.of("has ports " + nf.ports()),
            nf.parameters().stream()
                .map(
                    setting ->
                        "%s is %s, '%s' by default"
                            .formatted(
                                setting.name(),
                                setting.type().name(),
                                defaults.text(setting.name()))))
        .map(fact -> "nf " + nf.name() + ": " + fact);
  }
}

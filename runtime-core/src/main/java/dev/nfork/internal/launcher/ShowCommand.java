package dev.nfork.internal.launcher;

import dev.nfork.internal.console.OutputFiles;
import dev.nfork.internal.console.Reports;
import dev.nfork.internal.options.NfOptions;
import dev.nfork.internal.options.ShowOptions;
import dev.nfork.internal.program.Catalog;
import dev.nfork.internal.program.Chain;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.stored.Chunk;
import dev.nfork.internal.stored.StateFile;
import dev.nfork.internal.stored.StateImage;
import dev.nfork.internal.text.UsageException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "show", description = "Show the rows in a state file.", sortOptions = false)
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ShowCommand implements Runnable {
  @Spec CommandSpec spec;

  @Parameters(index = "0", arity = "0..1", paramLabel = "NF", description = NfOptions.NAME_HELP)
  @Nullable String name;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "TABLE",
      description = CtlCommand.TABLE_HELP)
  @Nullable String table;

  @Option(
      names = "--state",
      paramLabel = "FILE",
      required = true,
      description = "From 'run --state' or 'ctl save'.")
  Path state;

  @Mixin ShowOptions rows;

  @Option(
      names = "--json",
      paramLabel = "FILE",
      description = "Write the rows as JSON; - for standard output.")
  @Nullable Path json;

  @Override
  public void run() {
    OutputFiles.check(List.of(state), json == null ? List.of() : List.of(json));
    Map<String, Program> programs = Catalog.byName();
    // In a jar with one NF, a lone word may be a table.
    boolean isNfLeftOut =
        Catalog.soleNf(programs) != null
            && table == null
            && name != null
            && !programs.containsKey(name)
            && !Chain.isNamedBy(name);
    String nf = Catalog.find(isNfLeftOut ? null : name).declaration().name();
    try (Arena mapping = Arena.ofConfined()) {
      StateImage image = StateFile.read(state, mapping);
      if (!image.header().nf().equals(nf)) {
        throw new UsageException(
            "%s holds the state of %s, not of %s".formatted(state, image.header().nf(), nf));
      }
      Iterator<Chunk> chunks = image.chunks().iterator();
      rows.show(
          image.header(),
          rows.select(image.header(), isNfLeftOut ? name : table),
          () -> chunks.hasNext() ? chunks.next() : null,
          new Reports(spec.commandLine(), json));
    }
  }
}

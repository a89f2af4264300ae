package dev.nfork.internal.launcher;

import dev.nfork.internal.console.OutputFiles;
import dev.nfork.internal.console.Reports;
import dev.nfork.internal.control.Client;
import dev.nfork.internal.control.Talk.Reply;
import dev.nfork.internal.control.Talk.Request;
import dev.nfork.internal.host.Retreat;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.options.Assignment;
import dev.nfork.internal.options.ShowOptions;
import dev.nfork.internal.report.Terminal;
import dev.nfork.internal.settings.ListFile;
import dev.nfork.internal.settings.TextFile;
import dev.nfork.internal.stored.Blob;
import dev.nfork.internal.stored.Chunk;
import dev.nfork.internal.stored.Header;
import dev.nfork.internal.stored.StateFile;
import dev.nfork.internal.text.UsageException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.Spec;

@Command(
    name = "ctl",
    description = "Look inside a running NF, or change it.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {CtlWatching.Trace.class, CtlWatching.Capture.class, CtlWatching.Profiling.class})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class CtlCommand implements Runnable {
  static final String TABLE_HELP = "packetSet, or the name of a structure.";

  @Spec CommandSpec spec;

  @Parameters(index = "0", paramLabel = "PATH", description = "The socket of the NF's --control.")
  Path socket;

  @Option(
      names = "--json",
      paramLabel = "FILE",
      scope = ScopeType.INHERIT,
      description = "Write the result as JSON; - for standard output.")
  @Nullable Path json;

  @Override
  public void run() {
    throw new UsageException(
        "name a command after the socket: " + String.join(", ", spec.subcommands().keySet()));
  }

  /** Checks first that the results can be written, so that a mistake there changes nothing. */
  Client connect(@Nullable Path... outputs) {
    OutputFiles.check(
        List.of(),
        Stream.concat(Stream.of(json), Stream.of(outputs)).filter(Objects::nonNull).toList());
    return Client.connect(socket);
  }

  /** For a command that has much work of its own. */
  private static Retreat leaveWorkersAlone(Client client) {
    boolean isApart = client.greeting().pid() != ProcessHandle.current().pid();
    return Retreat.ofAllThreads(isApart ? client.greeting().cpus() : List.of());
  }

  Reports reports() {
    return new Reports(spec.commandLine(), json);
  }

  void print(Reply reply) {
    reports()
        .write(
            reply
                .text()
                .lines()
                .map(line -> Terminal.plain(line) + "\n")
                .collect(Collectors.joining()),
            reply.json());
  }

  private void ask(Request request) {
    try (Client client = connect()) {
      print(client.ask(request));
    }
  }

  @Command(description = "Show the summary so far, the ports and how full the tables are.")
  void status() {
    ask(Request.of("status"));
  }

  @Command(description = "Show the settings in force.")
  void get(
      @Parameters(arity = "0..1", paramLabel = "NAME", description = "Only this one.")
          @Nullable String name) {
    ask(Request.of("get", name, null));
  }

  @Command(description = "Change live settings, all or none.")
  void set(
      @Parameters(arity = "1..*", paramLabel = "NAME=VALUE", description = "As for --set.")
          List<String> assignments) {
    Map<String, String> settings = new LinkedHashMap<>();
    for (String text : assignments) {
      Assignment assignment = Assignment.parse("set", text, "NAME=VALUE");
      if (settings.put(assignment.name(), assignment.value()) != null) {
        throw new UsageException("set names '" + assignment.name() + "' twice; give it once");
      }
    }
    List<String> lists;
    try (Client client = connect()) {
      lists = client.greeting().lists();
    }
    // The NF does not wait for a slow file.
    Map<String, String> files = new HashMap<>();
    settings.forEach(
        (name, value) -> {
          if (lists.contains(name) && value.strip().startsWith("@")) {
            OutputFiles.check(
                List.of(ListFile.pathIn(value)), json == null ? List.of() : List.of(json));
            files.put(name, TextFile.read(ListFile.pathIn(value)));
          }
        });
    ask(new Request("set", null, null, settings, files, null, null));
  }

  @Command(
      description = "Read --config and its lists again, and open the logs again, as SIGHUP does.")
  void reload() {
    ask(Request.of("reload"));
  }

  @Command(description = "Show the rows of one table, or of all.", sortOptions = false)
  void show(
      @Parameters(arity = "0..1", paramLabel = "TABLE", description = TABLE_HELP)
          @Nullable String table,
      @Mixin ShowOptions rows) {
    try (Client client = connect();
        Retreat _ = leaveWorkersAlone(client);
        Blob piece = new Blob()) {
      var _ = client.send(Request.of("show", table, rows.where)).receiveData(piece);
      byte[] text = new byte[(int) piece.size()];
      Memory.copyToArray(piece.address(), text, 0, text.length);
      Header header = Header.parse(text);
      rows.show(
          header,
          rows.select(header, table),
          () -> {
            piece.clear();
            return client.receiveData(piece)
                ? Chunk.at(piece.address(), piece.size(), header)
                : null;
          },
          reports());
    }
  }

  @Command(description = "End the entries that match, as if they had expired.")
  void delete(
      @Parameters(paramLabel = "TABLE", description = TABLE_HELP) String table,
      @Option(
              names = "--where",
              paramLabel = "FIELD=VALUE",
              required = true,
              description = "As for show.")
          List<String> where) {
    ask(Request.of("delete", table, where));
  }

  @Command(description = "Save the state. Packets wait while it is copied.")
  void save(@Parameters(paramLabel = "FILE", description = "For --state.") Path file) {
    if (file.equals(OutputFiles.STANDARD_OUTPUT)) {
      throw new UsageException("a state cannot go to standard output; name a file");
    }
    StateFile.requireWritable(file);
    try (Client client = connect(file);
        Retreat _ = leaveWorkersAlone(client)) {
      List<Reply> replies = new ArrayList<>();
      StateFile.write(file, out -> replies.add(client.send(Request.of("save")).receiveAll(out)));
      print(replies.getFirst());
    }
  }

  @Command(description = "Make a standby active, and announce its addresses.")
  void promote() {
    ask(Request.of("promote"));
  }

  @Command(description = "Make the active side a standby.")
  void demote() {
    ask(Request.of("demote"));
  }

  @Command(description = "Stop the NF as SIGTERM does, and wait for its summary.")
  void stop() {
    ask(Request.of("stop"));
  }
}

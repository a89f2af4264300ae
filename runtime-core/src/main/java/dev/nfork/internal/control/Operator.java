package dev.nfork.internal.control;

import dev.nfork.internal.control.Talk.Greeting;
import dev.nfork.internal.control.Talk.Reply;
import dev.nfork.internal.control.Talk.Request;
import dev.nfork.internal.host.Retreat;
import dev.nfork.internal.program.Declaration;
import dev.nfork.internal.report.Json;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.report.SummaryJson;
import dev.nfork.internal.report.SummaryText;
import dev.nfork.internal.settings.Parameter;
import dev.nfork.internal.standby.Replication;
import dev.nfork.internal.standby.Role;
import dev.nfork.internal.standby.Standing;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.worker.Crew;
import dev.nfork.internal.worker.Run;
import dev.nfork.internal.worker.RunPlan;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Answers the commands that come to a run's control sockets. */
public final class Operator {
  /** What only the launcher can do. */
  public interface Host {
    /** Returns the names of the settings that have changed. */
    List<String> reload();

    void stop();

    void note(String line);

    /** Null without {@code --replicate}. */
    @Nullable Replication replication();
  }

  /** Never closed, so that a successor sees it close only when this process has ended. */
  private static final List<Link> SUCCESSORS = new CopyOnWriteArrayList<>();

  private final List<ControlSocket> sockets;
  private final List<Switchboard> boards = new CopyOnWriteArrayList<>();
  private final List<Link> awaitingStop = new CopyOnWriteArrayList<>();
  private @Nullable Server server;
  private @Nullable Retreat jit;
  private volatile boolean isTakenOver;

  public Operator(List<ControlSocket> sockets) {
    this.sockets = sockets;
  }

  /** The plan to run. */
  public RunPlan watchedPlan(RunPlan plan) {
    return sockets.isEmpty()
        ? plan
        : plan.observedBy(
            core -> {
              Switchboard board = new Switchboard(core);
              boards.add(board);
              return board;
            });
  }

  /** Starts to answer. Clients that have connected earlier are waiting. */
  public void serve(Run run, Host host) {
    if (sockets.isEmpty()) {
      return;
    }
    // It has work whenever a command is new to it.
    jit = Retreat.ofJit(run.cpus());
    Declaration nf = run.crew().plan().program().declaration();
    PairCommands pair = new PairCommands(host.replication());
    Supplier<Greeting> greeting =
        () ->
            new Greeting(
                Talk.VERSION,
                ProcessHandle.current().pid(),
                nf.name(),
                nf.parameters().stream()
                    .filter(each -> each.type().isList())
                    .map(Parameter::name)
                    .toList(),
                HandOver.kindOf(run.crew().ports()),
                run.cpus(),
                pair.role() == Role.STANDBY);
    TableCommands tables = new TableCommands(run.crew());
    WatchCommands watches = new WatchCommands(run, List.copyOf(boards));
    Server started =
        new Server(
            greeting,
            (request, link) -> answer(request, link, run, host, tables, watches),
            run::keepOffWorkers);
    server = started;
    sockets.forEach(started::listen);
  }

  private @Nullable Reply answer(
      Request request, Link link, Run run, Host host, TableCommands tables, WatchCommands watches) {
    Crew crew = run.crew();
    PairCommands pair = new PairCommands(host.replication());
    pair.prepareFor(String.valueOf(request.command()));
    return switch (String.valueOf(request.command())) {
      case "status" -> status(run, host.replication());
      case "promote" -> pair.promote();
      case "demote" -> pair.demote();
      case "get" -> SettingCommands.get(crew.settings(), request.name());
      case "set" -> SettingCommands.set(crew, request);
      case "reload" -> SettingCommands.changed(host.reload());
      case "show" -> tables.show(request, link);
      case "delete" -> tables.delete(request);
      case "save" -> tables.save(link);
      case "trace" -> watches.trace(request, link);
      case "capture" -> watches.capture(request, link);
      case "profile" -> watches.profile(request, link);
      case "rehearse" -> HandOver.rehearse(crew, link);
      case "neighbors" -> Reply.of("", "neighbors", crew.ports().neighbors());
      case "stop" -> {
        awaitingStop.add(link);
        host.stop();
        yield null;
      }
      case "hand-over" -> {
        handOver(crew, request, link, host);
        yield null;
      }
      default ->
          throw new UsageException(
              "this NF has no command '" + request.command() + "'; use its own jar");
    };
  }

  private void handOver(Crew crew, Request request, Link link, Host host) {
    try {
      HandOver.run(crew, request, link);
    } catch (RuntimeException e) {
      host.note(
          "nfork: warning: a take-over failed, so this process carries on: " + e.getMessage());
      throw e;
    }
    isTakenOver = true;
    SUCCESSORS.add(link);
    host.note("Another process has taken over.");
  }

  private static Reply status(Run run, @Nullable Replication replication) {
    Summary summary = run.snapshot();
    Map<String, Object> json = SummaryJson.of(summary);
    Map<String, Object> tables = Json.object();
    StringBuilder text = new StringBuilder(SummaryText.of(summary));
    for (Summary.Table table : replication == null ? run.tables() : replication.pair().fill()) {
      tables.put(table.name(), Json.object("used", table.used(), "capacity", table.capacity()));
      text.append(SummaryText.of(table));
    }
    long pid = ProcessHandle.current().pid();
    json.putIfAbsent("ports", Map.of());
    Standing standing = replication == null ? null : replication.pair().standing();
    Role role = standing == null ? Role.ACTIVE : standing.role();
    json.putAll(Json.object("role", role.label(), "pid", pid, "tables", tables));
    text.append(
        "It is " + (role == Role.ACTIVE ? "active" : "a standby") + ", as process " + pid + ".\n");
    if (standing != null) {
      json.put("replication", standing.json());
      text.append(standing.text());
    }
    return new Reply(0, text.toString(), json);
  }

  /** Ends every command but {@code stop}. It must come before the run's memory is freed. */
  public void stopServing(Run run) {
    if (server != null
        && !server.close(link -> awaitingStop.contains(link) || SUCCESSORS.contains(link))) {
      run.leaveMemory();
    }
    if (jit != null) {
      jit.close();
    }
  }

  /** Gives up the sockets, and tells those who asked for a stop how it went. */
  public void close(Reply outcome) {
    sockets.forEach(socket -> socket.close(isTakenOver));
    for (Link link : awaitingStop) {
      try (link) {
        link.send(outcome);
      } catch (Link.Broken _) {
        // It did not wait.
      }
    }
  }
}

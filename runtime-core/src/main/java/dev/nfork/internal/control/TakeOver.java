package dev.nfork.internal.control;

import dev.nfork.internal.control.Talk.Greeting;
import dev.nfork.internal.control.Talk.Request;
import dev.nfork.internal.jit.Quiet;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.report.Json;
import dev.nfork.internal.settings.TextFile;
import dev.nfork.internal.standby.Role;
import dev.nfork.internal.stored.Blob;
import dev.nfork.internal.stored.Restorer;
import dev.nfork.internal.stored.Scratch;
import dev.nfork.internal.stored.StateImage;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.worker.Continuity;
import dev.nfork.internal.worker.Crew;
import dev.nfork.internal.worker.RunPlan;
import dev.nfork.internal.worker.Section;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Replaces the process at a control socket. This first {@linkplain #rehearse rehearses} on a copy
 * of the state, which finds nearly all that could go wrong while the old one still runs. Where both
 * can have the ports open, the old one then only pauses, and goes on if this one fails after all.
 */
public final class TakeOver implements Continuity, AutoCloseable {
  /** The old process waits this long for each step, and a few rehearsals' time. */
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private static final int REHEARSALS_OF_PATIENCE = 4;

  /** A rehearsal is repeated for the JIT's sake, within both of these. */
  private static final int MAX_REHEARSALS = 4;

  private static final Duration REHEARSING = Duration.ofMillis(800);

  private static final Duration BACKLOG_TIME = Duration.ofMillis(50);
  private static final Duration EXIT_PATIENCE = Duration.ofMinutes(2);

  private final Path path;
  private final Greeting old;
  private final Restorer restorer;
  private final Consumer<String> warnings;
  private final ControlSocket socket;
  private final Blob state = new Blob();
  private Duration patience = PATIENCE;
  private List<List<Long>> neighbors = List.of();
  private @Nullable Client handing;
  private boolean hasEnded;

  /** Refuses what can be refused before the warm-up. */
  public TakeOver(Path path, Program program, Consumer<String> warnings) {
    this.path = path;
    this.warnings = warnings;
    restorer = new Restorer("of the NF at " + path, warnings);
    try (Client client = Client.connect(path)) {
      old = client.greeting();
    }
    restorer.check(old.nf(), program);
    if (old.ports().equals(HandOver.NO_PORTS)) {
      throw new UsageException(
          "the NF at " + path + " has no live ports, so it cannot be taken over");
    }
    socket = ControlSocket.beside(path);
  }

  /** The old process's id. */
  public long predecessor() {
    return old.pid();
  }

  /** The new one keeps the old one's role, whatever its options say. */
  public Role role() {
    return old.standby() ? Role.STANDBY : Role.ACTIVE;
  }

  /** It listens at the old one's path once that has ended. */
  public ControlSocket socket() {
    return socket;
  }

  /**
   * Comes between the warm-up and the opening of the ports. If those cannot be shared, the old
   * process has ended when this returns.
   */
  public void prepare(RunPlan plan, boolean canShare) {
    rehearse(plan);
    if (!canShare || !old.ports().equals(HandOver.SHARED)) {
      try (Client client = fetch(HandOver.EXCLUSIVE, () -> {})) {
        var _ = image();
        commit(client);
        awaitExit(client);
      }
    }
  }

  /** It also has the JIT compile what the gap would otherwise wait for. */
  private void rehearse(RunPlan plan) {
    repeat(() -> download("rehearse"));
    download("save");
    try (Client client = connect()) {
      byte[] json =
          Json.ascii(client.ask(Request.of("neighbors")).json())
              .getBytes(StandardCharsets.US_ASCII);
      neighbors = Json.read(Neighbors.class, json).neighbors();
    }
    patience = PATIENCE.plus(repeat(() -> loadScratch(plan)).multipliedBy(REHEARSALS_OF_PATIENCE));
  }

  /** Returns how long the first time took. */
  private static Duration repeat(Runnable step) {
    long start = System.nanoTime();
    step.run();
    Duration first = Duration.ofNanos(System.nanoTime() - start);
    for (int round = 1;
        round < MAX_REHEARSALS && System.nanoTime() - start < REHEARSING.toNanos();
        round++) {
      step.run();
    }
    return first;
  }

  private void download(String command) {
    try (Client client = connect()) {
      state.clear();
      client.send(Request.of(command));
      while (client.receiveData(state)) {}
    }
  }

  private void loadScratch(RunPlan plan) {
    StateImage image = image();
    Scratch.run(
        plan.scratch(plan.cores(), plan.settings()),
        image.header().savedNanos(),
        _ -> true,
        crew -> restorer.restore(image, crew),
        _ -> {});
  }

  /** What the old process's ports know of others' Ethernet addresses. */
  public record Neighbors(List<List<Long>> neighbors) {}

  @Override
  public void restore(Crew crew) {
    crew.ports().learnNeighbors(neighbors);
    if (hasEnded) {
      crew.ports().engage();
    } else {
      // None of these is to fall in the gap.
      crew.sections().forEach(Section::desk);
      System.gc();
      Quiet.await();
      handing = fetch(HandOver.SHARED, crew.ports()::engage);
    }
    restorer.restore(image(), crew);
  }

  @Override
  public void begin() {
    if (handing != null) {
      commit(handing);
    }
  }

  /**
   * For threads of both processes whose work can wait. The new workers have the gap's packets to
   * catch up on, and on a small machine would otherwise share their CPUs with that work.
   */
  public static void leaveCpusToBacklog() {
    LockSupport.parkNanos(BACKLOG_TIME.toNanos());
  }

  private Client fetch(String how, Runnable oncePaused) {
    Client client = connect();
    try {
      state.clear();
      client.send(Request.timed("hand-over", how, 0, patience));
      if (client.receiveData(state)) {
        oncePaused.run();
      }
      while (client.receiveData(state)) {}
      return client;
    } catch (RuntimeException e) {
      client.close();
      throw e;
    }
  }

  private void commit(Client client) {
    try {
      var _ = client.ask(Request.of("loaded"));
    } catch (Link.Broken e) {
      throw new UncheckedIOException(
          "the take-over failed, as " + e.getMessage() + "; if it still runs, it carries on",
          e.getCause());
    }
    hasEnded = true;
    try {
      socket.takePlace();
    } catch (IOException e) {
      warnings.accept("cannot take the socket at " + path + ": " + TextFile.reason(e));
    }
  }

  /** The connection closes with the process, and so after its devices. */
  private static void awaitExit(Client client) {
    client.link.setPatience(EXIT_PATIENCE);
    try {
      var _ = client.link.receiveHead();
    } catch (Link.Broken _) {
      // If it is only slow, opening the ports says so.
    }
  }

  private Client connect() {
    Client client = Client.connect(path);
    if (client.greeting().pid() != old.pid()) {
      client.close();
      throw new UsageException("another process has taken over at " + path + " meanwhile");
    } else if (client.greeting().standby() != old.standby()) {
      client.close();
      throw new UsageException("the NF at " + path + " has changed its role meanwhile; try again");
    }
    return client;
  }

  private StateImage image() {
    try {
      return state.image();
    } catch (IllegalArgumentException e) {
      throw restorer.refusal(e);
    }
  }

  /** Frees the copy of the state. If the take-over has not happened, the old process goes on. */
  @Override
  public void close() {
    if (handing != null) {
      handing.close();
    }
    state.close();
  }
}

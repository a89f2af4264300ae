package dev.nfork.internal.launcher;

import dev.nfork.internal.control.ControlSocket;
import dev.nfork.internal.control.TakeOver;
import dev.nfork.internal.options.ControlOptions;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.standby.Replication;
import dev.nfork.internal.standby.Role;
import dev.nfork.internal.stored.StateKeeper;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.tx.Journal;
import dev.nfork.internal.worker.Continuity;
import dev.nfork.internal.worker.Crew;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where a run's state comes from and goes to, and the sockets at which it listens meanwhile. */
final class Succession implements Continuity, AutoCloseable {
  private final List<ControlSocket> sockets = new ArrayList<>();
  private @Nullable StateKeeper keeper;
  private @Nullable TakeOver takeOver;
  private @Nullable Replication replication;
  private final Consumer<String> warnings;

  /** Refuses whatever it can, before a file is written or a port is opened. */
  Succession(ControlOptions options, Program program, boolean isLive, Consumer<String> warnings) {
    this.warnings = warnings;
    Path old = options.takeOver;
    if (old != null && !isLive) {
      throw new UsageException("--take-over is for live ports; on captures, use --state");
    }
    if (options.pair.isGiven() && !isLive) {
      throw new UsageException(
          "--replicate is for live ports; for a trial, use --dev PORT=net_null0");
    }
    try {
      if (options.state != null) {
        keeper = new StateKeeper(options.state, program, /* restores= */ old == null, warnings);
      }
      if (old != null) {
        takeOver = new TakeOver(old, program, warnings);
        sockets.add(takeOver.socket());
      }
      Role role = takeOver != null ? takeOver.role() : options.standby ? Role.STANDBY : Role.ACTIVE;
      replication = options.pair.open(program, role, /* mayBeTaken= */ old != null, warnings);
      if (role == Role.STANDBY && old == null && options.control == null) {
        warnings.accept("without --control, nothing can promote this standby");
      }
      if (options.control != null && (old == null || !isSame(old, options.control))) {
        sockets.add(ControlSocket.claim(options.control));
      }
    } catch (RuntimeException e) {
      sockets.forEach(socket -> socket.close(/* isTakenOver= */ false));
      close();
      throw e;
    }
  }

  private static boolean isSame(Path one, Path other) {
    try {
      return Files.isSameFile(one, other);
    } catch (IOException _) {
      return false;
    }
  }

  /** The caller closes them. */
  List<ControlSocket> sockets() {
    return List.copyOf(sockets);
  }

  @Nullable TakeOver takeOver() {
    return takeOver;
  }

  @Nullable Replication replication() {
    return replication;
  }

  @Override
  public @Nullable Journal newJournal() {
    return replication == null ? null : replication.newJournal();
  }

  @Override
  public void restore(Crew crew) {
    Stream.<Stream<Continuity>>of(
            Stream.ofNullable(keeper), Stream.ofNullable(takeOver), Stream.ofNullable(replication))
        .flatMap(each -> each)
        .forEach(each -> each.restore(crew));
  }

  @Override
  public void begin() {
    if (takeOver != null) {
      takeOver.begin();
    }
  }

  @Override
  public boolean keep(Crew crew) {
    boolean isWithPeer = replication != null && replication.keep(crew);
    if (keeper == null) {
      return isWithPeer;
    }
    try {
      if (isWithPeer) {
        Objects.requireNonNull(replication).pair().loadTables();
      }
    } catch (UsageException e) {
      warnings.accept("the state is not saved: " + e.getMessage());
      return true;
    }
    return keeper.keep(crew);
  }

  void requireSaved() {
    if (keeper != null) {
      keeper.requireSaved();
    }
  }

  /** Frees the state that the run started from. It can still be kept. */
  @Override
  public void close() {
    if (keeper != null) {
      keeper.close();
    }
    if (takeOver != null) {
      takeOver.close();
    }
  }
}

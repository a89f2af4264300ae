package dev.nfork.internal.tx;

import dev.nfork.internal.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One core's view of the settings. It changes only between attempts, so a handler reads plain
 * fields and sees one {@link Edition}.
 *
 * <p>An attempt on an old edition takes its place in the serial order before the change. So it may
 * neither write, nor read anything that was committed since: the {@link Commit} and the extension
 * of a snapshot abort it. An attempt that only reads what its core has seen before pays for no
 * check.
 */
public final class CoreSettings {
  private final Turn turn;
  private final List<Consumer<Settings>> followers = new ArrayList<>();
  private Edition edition;

  /** What the running attempt sees, and will put in force if it commits. */
  private @Nullable Settings proposal;

  CoreSettings(Turn turn) {
    this.turn = turn;
    edition = turn.edition;
  }

  public Settings current() {
    return proposal != null ? proposal : edition.settings();
  }

  /** The number of the edition. */
  public int number() {
    return edition.number();
  }

  /** Calls back now, and at each change. */
  public void follow(Consumer<Settings> follower) {
    followers.add(follower);
    follower.accept(current());
  }

  @SuppressWarnings("ReferenceEquality")
  public boolean areStale() {
    return edition != turn.edition;
  }

  /** Call it between attempts. */
  public void catchUp() {
    if (areStale()) {
      edition = turn.edition;
      tellFollowers();
    }
  }

  /** Shows other settings to the next attempt; or with null, those in force again. */
  public void propose(@Nullable Settings next) {
    proposal = next;
    tellFollowers();
  }

  /** For a replay, in which nothing runs meanwhile: puts settings in force. */
  public void impose(Settings next) {
    turn.edition = new Edition(turn.edition.number() + 1, next);
  }

  /** The commit is certain, and has the turn and all its locks. */
  void publishProposal() {
    if (proposal != null) {
      edition = new Edition(edition.number() + 1, proposal);
      turn.edition = edition;
      proposal = null;
    }
  }

  private void tellFollowers() {
    followers.forEach(follower -> follower.accept(current()));
  }
}

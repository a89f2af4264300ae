package dev.nfork.internal.control;

import dev.nfork.internal.control.Talk.Reply;
import dev.nfork.internal.standby.Replication;
import dev.nfork.internal.standby.Role;
import dev.nfork.internal.text.UsageException;
import org.jspecify.annotations.Nullable;

/** {@code promote} and {@code demote}, and what a standby does about the other commands. */
record PairCommands(@Nullable Replication replication) {
  Role role() {
    return replication == null ? Role.ACTIVE : replication.pair().role();
  }

  Reply promote() {
    required().pair().promote();
    return Reply.of("It is active.\n", "role", Role.ACTIVE.label());
  }

  Reply demote() {
    required().demote();
    return Reply.of("It is a standby.\n", "role", Role.STANDBY.label());
  }

  private Replication required() {
    if (replication == null) {
      throw new UsageException("the NF runs without --replicate, so it is always active");
    }
    return replication;
  }

  /** Comes before each command. */
  void prepareFor(String command) {
    if (role() == Role.STANDBY) {
      switch (command) {
        case "set", "delete" ->
            throw new UsageException(
                "this is the standby, which follows the active side; give the command there");
        case "show", "save", "hand-over" -> required().pair().loadTables();
        default -> {}
      }
    }
  }
}

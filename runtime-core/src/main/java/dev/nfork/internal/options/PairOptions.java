package dev.nfork.internal.options;

import dev.nfork.internal.peer.Endpoints;
import dev.nfork.internal.peer.PairKey;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.standby.Replication;
import dev.nfork.internal.standby.Role;
import dev.nfork.internal.stored.Refs;
import dev.nfork.internal.text.UsageException;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that make a run one machine of a pair. */
public final class PairOptions {
  @Option(
      names = "--replicate",
      paramLabel = "OWN:PORT,PEER:PORT",
      description = "Keep a standby in step, over UDP on a private link.")
  @Nullable String ends;

  @Option(
      names = "--replication-key",
      paramLabel = "FILE",
      description = "The key of the pair: 32 bytes as hexadecimal.")
  @Nullable Path key;

  public boolean isGiven() {
    return ends != null;
  }

  public Stream<Path> inputFiles() {
    return Stream.ofNullable(key);
  }

  /**
   * Null without {@code --replicate}.
   *
   * @param mayBeTaken whether a process that is about to end may have the port
   */
  public @Nullable Replication open(
      Program program, Role role, boolean mayBeTaken, Consumer<String> warnings) {
    if (ends == null) {
      if (key != null || role == Role.STANDBY) {
        throw new UsageException(
            (key != null ? "--replication-key" : "a standby")
                + " needs --replicate, with this end and then the peer");
      }
      return null;
    }
    Endpoints both = Endpoints.parse(ends);
    if (key == null) {
      throw new UsageException(
          "--replicate needs --replication-key FILE; make one with: openssl rand -hex 32");
    }
    PairKey secret = PairKey.read(key, warnings);
    Refs.requireSavable(program);
    if (!mayBeTaken) {
      both.requireFree();
    }
    return new Replication(both, secret, role);
  }
}

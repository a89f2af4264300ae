package dev.nfork.runtime.effects;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.AggregateState;
import dev.nfork.ByteView;
import dev.nfork.Context;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.State;
import dev.nfork.internal.fixtures.Cli;
import dev.nfork.internal.fixtures.Tools;
import dev.nfork.state.SharedVector;
import dev.nfork.testing.TestPacket;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A binary record is written once, however often its handler runs. */
final class RecordsUnderAbortsTest {
  /** It writes before the assignment that conflicts. */
  @NetworkFunction(
      name = "test-numberer",
      ports = {"lan", "wan"})
  abstract static class Numberer {
    @State
    static class Count {
      int next;
    }

    @AggregateState(capacity = 1)
    abstract SharedVector<Count> counts();

    @OrphanPacketHandler
    void number(Packet packet, Context context) {
      ByteView record = ByteView.of(new byte[Integer.BYTES]);
      record.setInt(0, counts().get(0).next);
      context.write("numbers", record);
      counts().get(0).next++;
      packet.send(1);
    }
  }

  @Test
  void simulatedAbortsLeaveTheRecordsOfASerialRun() {
    Cli run = Cli.run("verify test-numberer --cores 4 --seeds 2 --packets 300 --json -");

    assertThat(run.code()).as(run.err()).isZero();
    assertThat(run.number("aborts")).isPositive();
  }

  @Test
  void theFileOfRacingCoresHasEachNumberOnce(@TempDir Path folder) throws IOException {
    int count = 5000;
    Path capture =
        Tools.capture(
            folder.resolve("in.pcap"),
            IntStream.range(0, count)
                .mapToObj(port -> TestPacket.udp("10.0.0.1", port, "192.0.2.1", 9))
                .toList());
    Path file = folder.resolve("numbers");

    Cli run = Cli.run("run test-numberer --cores 3 --in lan=%s --file numbers=%s", capture, file);

    assertThat(run.code()).as(run.err()).isZero();
    IntBuffer numbers = ByteBuffer.wrap(Files.readAllBytes(file)).asIntBuffer();
    assertThat(IntStream.range(0, numbers.limit()).map(numbers::get).sorted().toArray())
        .isEqualTo(IntStream.range(0, count).toArray());
  }
}

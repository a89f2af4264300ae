package dev.nfork.runtime.standby;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.AggregateState;
import dev.nfork.Field;
import dev.nfork.NetworkFunction;
import dev.nfork.Packet;
import dev.nfork.PacketHandler;
import dev.nfork.PacketSet;
import dev.nfork.PacketSetState;
import dev.nfork.State;
import dev.nfork.internal.epochs.Cell;
import dev.nfork.internal.standby.Role;
import dev.nfork.internal.stored.Blob;
import dev.nfork.internal.worker.Handle;
import dev.nfork.state.SharedMap;
import dev.nfork.state.SharedVector;
import dev.nfork.testing.TestPacket;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Two cores by hand, of which one has yet to notice that an epoch was cut. */
final class EpochsTest {
  @NetworkFunction(
      name = "test-epochs",
      ports = {"lan", "wan"})
  @PacketSet(fields = Field.SRC_PORT, idleTimeout = "8s")
  abstract static class Counting {
    @PacketSetState
    static class Flow {
      int longPackets;
    }

    @State
    static class Box {
      long value;
    }

    record Port(int number) {}

    @AggregateState(capacity = 4)
    abstract SharedVector<Box> boxes();

    @AggregateState(capacity = 16, timeout = "8s", refreshInterval = "0s")
    abstract SharedMap<Port, Box> ports();

    @PacketHandler
    void count(Packet packet, Flow flow) {
      if (packet.length() > 100) {
        flow.longPackets++;
      } else {
        ports().put(new Port(packet.srcPort()));
        ports().refresh(new Port(packet.srcPort()));
      }
      packet.send(1);
    }
  }

  private static final TestPacket SHORT = TestPacket.udp("10.0.0.1", 1, "10.0.0.2", 2);

  private long nanos;

  @AutoClose
  private final Machine machine =
      new Machine("test-epochs", Map.of(), 2, Role.ACTIVE, 1, () -> nanos).byHand();

  @BeforeEach
  void record() {
    assertThat(cutAndCollect()).isZero();
  }

  private int cutAndCollect() {
    machine.recorder.cut(/* recordsNext= */ true);
    return collect();
  }

  /** The bytes of the closed epoch's cells. */
  private int collect() {
    machine.stepAll();
    assertThat(machine.recorder.isSettled()).isTrue();
    try (Blob cells = new Blob()) {
      machine.recorder.collect(cells);
      return (int) cells.size();
    }
  }

  private void call(int core, Consumer<Counting> body) {
    Handle.of(machine.crew().sections().getFirst().workers().get(core))
        .call(nf -> body.accept((Counting) nf));
  }

  private void send(TestPacket packet) {
    machine.ports.of(0).add(packet);
    machine.stepAll();
  }

  private void assertIsInTheLaterEpoch(Runnable change) {
    machine.recorder.cut(/* recordsNext= */ true);
    change.run();
    assertThat(collect()).isZero();
    assertThat(cutAndCollect()).isPositive();
  }

  @Test
  void aQuickCommitEntersTheEpoch() {
    assertIsInTheLaterEpoch(() -> call(0, nf -> nf.boxes().get(0).value = 1));
  }

  @Test
  void anyOtherCommitEntersTheEpoch() {
    assertIsInTheLaterEpoch(
        () -> call(0, nf -> IntStream.range(0, 4).forEach(i -> nf.boxes().get(i).value = 1)));
  }

  @Test
  void aReadOfALaterEpochEntersIt() {
    machine.recorder.cut(/* recordsNext= */ true);
    call(1, nf -> nf.boxes().get(0).value = 1);
    assertThat(machine.recorder.isSettled()).isFalse();

    call(0, nf -> assertThat(nf.boxes().get(0).value).isOne());

    assertThat(machine.recorder.isSettled()).isTrue();
  }

  @Test
  void aPacketFromALaterEpochEntersIt() {
    TestPacket others =
        IntStream.range(1, 15)
            .mapToObj(port -> TestPacket.udp("10.0.0.1", port, "10.0.0.2", 2))
            .filter(
                packet -> {
                  long before = machine.lane(1).handled();
                  send(packet);
                  return machine.lane(1).handled() > before;
                })
            .findFirst()
            .orElseThrow();
    var _ = cutAndCollect();

    assertIsInTheLaterEpoch(
        () -> {
          machine.ports.of(0).add(others.withPayload(new byte[200]));
          machine.lane(0).step();
          machine.lane(1).step();
        });
  }

  @Test
  void whatChangesOftenOnAnyCoreIsSentOnce() {
    call(0, nf -> nf.boxes().get(0).value++);
    send(SHORT);
    int once = cutAndCollect();

    for (int i = 0; i < 100; i++) {
      call(i % 2, nf -> nf.boxes().get(0).value++);
      call(i % 2, nf -> Objects.requireNonNull(nf.ports().get(new Counting.Port(1))).value++);
      send(SHORT.withPayload(new byte[200]));
    }

    assertThat(cutAndCollect()).isPositive().isEqualTo(once);
  }

  @Test
  void aDeadlineThatMerelyMovesIsSentFourToEightTimesPerTimeout() {
    send(SHORT);
    var _ = cutAndCollect();

    int bytes = 0;
    for (int epoch = 0; epoch < 800; epoch++) {
      nanos += 10_000_000;
      send(SHORT);
      bytes += cutAndCollect();
    }

    assertThat(bytes)
        .as("for the set and the entry")
        .isBetween(2 * 4 * Cell.SHORT_BYTES, 2 * 8 * Cell.SHORT_BYTES);
  }
}

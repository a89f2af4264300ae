package dev.nfork.runtime.standby;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nfork.AggregateState;
import dev.nfork.Bytes;
import dev.nfork.Context;
import dev.nfork.Field;
import dev.nfork.NetworkFunction;
import dev.nfork.Packet;
import dev.nfork.PacketHandler;
import dev.nfork.PacketSet;
import dev.nfork.PacketSetState;
import dev.nfork.PeriodicHandler;
import dev.nfork.Prefix;
import dev.nfork.ReloadHandler;
import dev.nfork.Setting;
import dev.nfork.internal.fixtures.FakeWire;
import dev.nfork.internal.standby.Role;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.worker.Handle;
import dev.nfork.internal.worker.Section;
import dev.nfork.state.SharedRef;
import dev.nfork.testing.TestPacket;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the two machines do about each other. */
@Timeout(120)
final class PairTest {
  /** Its reload handler notes when it started afresh, as one with keys would. */
  @NetworkFunction(
      name = "test-pair",
      ports = {"lan", "wan"})
  @PacketSet(fields = Field.SRC_PORT, idleTimeout = "100s", capacity = 600)
  abstract static class Stamping {
    @PacketSetState
    static class Flow {
      long seenNanos;
      final Bytes padding = new Bytes("padding");
    }

    @Setting("8")
    abstract int padding();

    @Setting(value = "", live = true, secret = true)
    abstract String password();

    @Setting(value = "", live = true)
    abstract List<Prefix> friends();

    @AggregateState
    abstract SharedRef<Long> startNanos();

    @ReloadHandler
    void reload(Context context) {
      if (startNanos().get() == null) {
        startNanos().set(context.now());
        context.count("starts");
      }
    }

    @PacketHandler
    void stamp(Packet packet, Flow flow, Context context) {
      context.count(
          "idle-ms", flow.seenNanos == 0 ? 0 : (context.now() - flow.seenNanos) / 1_000_000);
      flow.seenNanos = context.now();
      packet.send(1);
    }

    @PeriodicHandler("1s")
    void tick(Context context) {
      context.count("ticks");
    }
  }

  private final List<Machine> launched = new ArrayList<>();
  @AutoClose private final FakeWire near = new FakeWire(60_000, 64);
  @AutoClose private final FakeWire far = near.far();
  private long nanos;

  @AfterEach
  void close() {
    launched.forEach(Machine::close);
  }

  private Machine launch(String nf, Role role, int cores, String... settings) {
    Map<String, String> texts =
        Stream.of(settings)
            .map(each -> each.split("=", 2))
            .collect(Collectors.toMap(each -> each[0], each -> each[1]));
    launched.add(new Machine(nf, texts, cores, role, launched.size(), () -> nanos).byHand());
    return launched.getLast();
  }

  private void pass(int millis, Machine one, Machine other) {
    for (int i = 0; i < millis; i++) {
      nanos += 1_000_000;
      one.stepAll();
      other.stepAll();
      one.pair().step(near);
      other.pair().step(far);
    }
  }

  private static void send(Machine to, int firstPort, int count) {
    for (int port = firstPort; port < firstPort + count; port++) {
      to.ports.of(0).add(TestPacket.udp("10.0.0.1", port, "10.0.0.2", 2));
      to.stepAll();
    }
  }

  private static long counter(Machine machine, String name) {
    Map<String, Long> counts = new HashMap<>();
    Section section = machine.crew().sections().getFirst();
    section.workers().forEach(worker -> Handle.of(worker).effects().counters().addTo(counts));
    section.desk().counters().addTo(counts);
    return counts.getOrDefault(name, 0L);
  }

  @Test
  void keysOfTextAndBytesReachTheStandby() {
    Machine active = launch("test-blocklist", Role.ACTIVE, 1, "names=ads.example");
    Machine standby = launch("test-blocklist", Role.STANDBY, 2);
    for (String name : List.of("\7example\3com", "\3org")) {
      String query = "\0".repeat(12) + name + "\0";
      active.ports.of(0).add(TestPacket.udp("10.0.0.1", 1, "10.0.0.2", 53).withPayload(query));
      pass(500, active, standby);
    }

    assertThat(standby.contents().values()).isEqualTo(active.contents().values());
    assertThat(standby.contents().rows("asked")).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aPromotedStandbyGoesOnWithTheActiveSidesTime(boolean isFirstActive) {
    Machine first = launch("test-pair", Role.STANDBY, 1);
    Machine second = launch("test-pair", Role.STANDBY, 2);
    Machine active = isFirstActive ? first : second;
    Machine standby = isFirstActive ? second : first;
    active.pair().promote();
    send(active, 1, 1);
    send(standby, 1, 5);
    pass(2500, active, standby);
    assertThat(standby.ports.sent).hasValue(0);
    assertThat(counter(standby, "ticks")).isZero();

    near.isCut = true;
    pass(500, active, standby);
    standby.pair().promote();
    send(standby, 1, 1);
    pass(1500, active, standby);

    assertThat(counter(standby, "idle-ms")).isBetween(2990L, 3000L);
    assertThat(counter(standby, "ticks")).isOne();
    assertThat(counter(standby, "starts")).as("at its launch, and now").isEqualTo(2);
    assertThat(standby.ports.sent).hasValue(1);
  }

  @Test
  void liveSettingsFollowAndASecretIsNeitherSentPlainlyNorLogged() {
    Machine active = launch("test-pair", Role.ACTIVE, 1, "password=first-secret");
    Machine standby = launch("test-pair", Role.STANDBY, 1, "friends=10.0.0.0/8", "padding=16");
    near.tap =
        bytes ->
            assertThat(new String(bytes, StandardCharsets.ISO_8859_1))
                .doesNotContain("secret", "test-pair");
    pass(300, active, standby);
    assertThat(standby.crew().settings().differencesFrom(active.crew().settings()))
        .containsExactly("padding");

    active
        .crew()
        .change(
            old ->
                old.with(
                    Map.of(
                        "password", old.parse("password", "second-secret"),
                        "friends",
                            old.parseList(
                                "friends",
                                "list",
                                "# ours\n192.0.2.0/24\n\nfd00::/8 # theirs\n"))));
    pass(50, active, standby);

    assertThat(standby.crew().settings().differencesFrom(active.crew().settings()))
        .containsExactly("padding");
    assertThat(standby.pair().overlay(standby.crew().plan().settings()).text("password"))
        .isEqualTo("second-secret");
    assertThat(standby.log)
        .anyMatch(line -> line.contains("fixed settings differ") && line.contains("padding"))
        .noneMatch(line -> line.contains("secret"));
  }

  @Test
  void twoActiveSidesLeaveEachOtherAloneUntilOneIsDemoted() {
    Machine one = launch("test-pair", Role.ACTIVE, 1);
    Machine other = launch("test-pair", Role.ACTIVE, 2);
    send(one, 1, 3);
    send(other, 10, 5);
    pass(1000, one, other);
    assertThat(other.contents().rows("packetSet")).isEqualTo(5);
    assertThat(one.log).singleElement().asString().contains("active too");

    other.pair().demote(() -> {});
    assertThat(other.contents().rows("packetSet")).as("until a snapshot is whole").isEqualTo(5);
    pass(300, one, other);

    assertThat(other.contents().values()).isEqualTo(one.contents().values());
    assertThat(other.ports.isSilent).isTrue();
  }

  @Test
  void anotherNfChangesNothingAndIsLoggedOnce() {
    Machine active = launch("test-epochs", Role.ACTIVE, 1);
    Machine standby = launch("test-pair", Role.STANDBY, 1);
    send(active, 1, 3);

    pass(5000, active, standby);

    assertThat(standby.contents().rows("packetSet")).isZero();
    assertThat(standby.pair().standing().isInSync()).isFalse();
    assertThat(standby.log).singleElement().asString().contains("test-epochs");
    assertThat(active.log).singleElement().asString().contains("test-pair");
  }

  @Test
  void aPromotionThatHasNoRoomIsRefusedAndLosesNothing() {
    Machine active = launch("test-pair", Role.ACTIVE, 1);
    Machine standby = launch("test-pair", Role.STANDBY, 1, "packetSet.capacity=10");
    send(active, 1, 20);
    pass(300, active, standby);

    assertThatThrownBy(standby.pair()::promote)
        .isInstanceOf(UsageException.class)
        .hasMessageContaining("packetSet.capacity");

    assertThat(standby.pair().role()).isEqualTo(Role.STANDBY);
    assertThat(standby.ports.isSilent).isTrue();
    assertThat(standby.pair().fill().getFirst().used()).isEqualTo(20);
    send(active, 30, 1);
    pass(300, active, standby);
    assertThat(standby.pair().fill().getFirst().used()).isEqualTo(21);
  }

  @Test
  void anEpochThatOutgrowsItsLogIsReplacedByASnapshot() {
    Machine active = launch("test-pair", Role.ACTIVE, 1, "padding=131072");
    Machine standby = launch("test-pair", Role.STANDBY, 1, "padding=131072");
    send(active, 1, 2);
    pass(300, active, standby);

    send(active, 10, 560);
    Set<Long> held = new HashSet<>();
    for (int i = 0; i < 1000; i++) {
      pass(1, active, standby);
      held.add(standby.pair().fill().getFirst().used());
    }

    assertThat(held).containsExactlyInAnyOrder(2L, 562L);
    assertThat(active.pair().standing().resynchronisations()).isEqualTo(2);
    assertThat(standby.pair().standing().isInSync()).isTrue();
  }

  /**
   * The recording is of the version that it is named after, and was made against a standby with
   * this seed.
   */
  @ParameterizedTest
  @ValueSource(strings = "ledger-1.stream")
  void aStreamOfEveryVersionIsFollowed(String file) throws IOException {
    Machine standby = launch("ledger", Role.STANDBY, 2, "textBytes=20");
    far.isCut = true;
    ByteBuffer stream =
        ByteBuffer.wrap(Files.readAllBytes(Path.of("src/test/resources/states", file)));
    while (stream.hasRemaining()) {
      byte[] message = new byte[stream.getInt()];
      stream.get(message);
      far.waiting.add(message);
      standby.pair().step(far);
    }

    assertThat(standby.pair().standing().isInSync()).isTrue();
    assertThat(standby.crew().settings().text("hosts.timeout")).isEqualTo("90ms");
    assertThat(assertBalanced(standby.contents()))
        .as("packets, and the init handler's")
        .isEqualTo(61);
  }

  /** Returns the number of packets. */
  private static long assertBalanced(Contents ledger) {
    long total = ledger.sum("total", 0);
    assertThat(ledger.rows("seats")).isEqualTo(ledger.rows("packetSet") + 1);
    assertThat(ledger.sum("tallies", 1)).isEqualTo(total);
    assertThat(ledger.sum("slots", 0) + ledger.sum("hosts", 0))
        .as("one slot has what left the map")
        .isEqualTo(2 * total);
    return total;
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 4})
  void onRealThreadsNoCutHasHalfATransaction(int cores) throws InterruptedException {
    // Ten times as fast, for more epochs.
    long start = System.nanoTime();
    LongSupplier clock = () -> 10 * (System.nanoTime() - start);
    Machine active = new Machine("ledger", Map.of(), cores, Role.ACTIVE, 1, clock).onThreads();
    launched.add(active);
    Machine standby = new Machine("ledger", Map.of(), 1, Role.STANDBY, 2, clock).byHand();
    launched.add(standby);
    Random random = new Random(cores);
    List<TestPacket> packets =
        Stream.generate(() -> CutStreamTest.packet(random)).limit(1000).toList();

    Set<Long> totals = new HashSet<>();
    while (totals.size() < 300) {
      for (int core = 0; core < cores; core++) {
        if (active.ports.of(core).isEmpty()) {
          active.ports.of(core).addAll(packets.subList(random.nextInt(500), 1000));
        }
      }
      active.pair().step(near);
      if (standby.pair().step(far) > 0) {
        totals.add(assertBalanced(standby.contents()));
      }
    }
    assertThat(active.log).noneMatch(line -> line.contains("Exception"));
  }
}

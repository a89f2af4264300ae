package dev.nfork.runtime.standby;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.fixtures.Exhaustive;
import dev.nfork.internal.fixtures.FakeWire;
import dev.nfork.internal.standby.Role;
import dev.nfork.testing.TestPacket;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Two machines on one thread, under seeded faults. Whenever the standby is looked at, it must hold
 * a state that an active side was in.
 */
@Timeout(120)
final class CutStreamTest {
  private static final int STEPS = 2500;

  private final Map<Map<String, String>, List<Contents>> history = new HashMap<>();
  private final List<byte[]> overheard = new ArrayList<>();
  private final Machine[] machines = new Machine[2];
  private final FakeWire[] wires = new FakeWire[2];
  private Random random = new Random(0);
  private String nf = "";
  private Map<String, String> settings = Map.of();
  private long nanos;
  private int active;

  static TestPacket packet(Random random) {
    int flow = (int) (150 * random.nextDouble() * random.nextDouble());
    byte[] payload = new byte[20 + random.nextInt(3)];
    random.nextBytes(payload);
    TestPacket out =
        flow % 3 == 0
            ? TestPacket.udp("fd00::" + flow % 7, 1000 + flow, "2001:db8::1", 50 + flow % 5)
            : TestPacket.udp("10.0.0." + flow % 7, 1000 + flow, "192.0.2.1", 50 + flow % 5);
    return (random.nextBoolean() ? out : out.reply()).withPayload(payload);
  }

  @AfterEach
  void close() {
    Stream.of(machines).forEach(Machine::close);
    Stream.of(wires).forEach(FakeWire::close);
  }

  private void launch(int side, Role role) {
    machines[side] =
        new Machine(nf, settings, 1 + random.nextInt(4), role, random.nextLong(), () -> nanos)
            .byHand();
    remember(machines[side]);
  }

  private void remember(Machine machine) {
    Contents now = Contents.of(machine.crew());
    history.computeIfAbsent(now.values(), _ -> new ArrayList<>()).add(now);
  }

  /** Wide rows make a snapshot last for several epochs. */
  @ParameterizedTest
  @CsvSource({"1,ledger,12", "3,ledger,6000", "6,'a=ledger,b=ledger',12"})
  void theStandbyAlwaysHasAStateThatTheRunPassedThrough(long seed, String name, int width) {
    random = new Random(seed);
    nf = name;
    String stage = name.contains(",") ? "b." : "";
    settings = Map.of(stage + "textBytes", "" + width, stage + "lengthCounts", "" + width / 4);
    wires[0] = new FakeWire(width > 100 ? 8000 : 200, 16);
    wires[1] = wires[0].far();
    wires[0].tap =
        wires[1].tap = message -> overheard.add(random.nextInt(20) == 0 ? message : new byte[0]);
    launch(0, Role.ACTIVE);
    launch(1, Role.STANDBY);

    Set<Map<String, String>> found = new HashSet<>();
    for (int step = 0; step < STEPS; step++) {
      work(stage);
      harm();
      if (random.nextInt(12) == 0) {
        found.add(assertStandbyIsSound().values());
      }
    }
    assertThat(found).as("states that it held").hasSizeGreaterThan(15);

    wires[0].isCut = wires[1].isCut = false;
    for (int step = 0; step < 2000; step++) {
      nanos += 2_000_000;
      Stream.of(0, 1).forEach(side -> machines[side].pair().step(wires[side]));
      // Its timers would change its state.
      machines[active].crew().sections().forEach(section -> section.setTimersRunning(false));
      machines[active].stepAll();
    }
    assertThat(machines[1 - active].pair().standing().isInSync()).isTrue();
    assertThat(machines[1 - active].contents().values())
        .isEqualTo(machines[active].contents().values());
    assertThat(Stream.of(machines).flatMap(machine -> machine.log.stream()))
        .noneMatch(line -> line.contains("Exception"));
  }

  @ParameterizedTest
  @CsvSource({"2,ledger,12", "4,ledger,6000", "5,ledger,6000", "7,'a=ledger,b=ledger',3000"})
  @Exhaustive
  void soItHasWithMoreSeeds(long seed, String name, int width) {
    theStandbyAlwaysHasAStateThatTheRunPassedThrough(seed, name, width);
  }

  private void work(String stage) {
    nanos += random.nextInt(1_000_000);
    Machine machine = machines[active];
    for (int i = random.nextInt(4); i > 0; i--) {
      int core = random.nextInt(machine.cores());
      Stream.generate(() -> packet(random))
          .limit(random.nextInt(3))
          .forEach(machine.ports.of(core)::add);
      machine.lane(core).step();
    }
    if (random.nextInt(200) == 0) {
      String name = stage + (random.nextBoolean() ? "hosts.timeout" : "packetSet.idleTimeout");
      machine.crew().change(old -> old.withTexts(Map.of(name, 20 + random.nextInt(60) + "ms")));
    }
    if (random.nextBoolean()) {
      // An epoch is cut only in such a step.
      remember(machine);
      machine.pair().step(wires[active]);
    }
    if (random.nextInt(3) > 0) {
      machines[1 - active].pair().step(wires[1 - active]);
    }
  }

  private void harm() {
    FakeWire wire = wires[random.nextInt(2)];
    wire.isCut &= random.nextInt(30) > 0;
    switch (random.nextInt(700)) {
      case 0, 1 -> wire.waiting.poll();
      case 2 -> wire.isCut = true;
      case 3 ->
          Stream.ofNullable(wire.waiting.peek())
              .forEach(bytes -> bytes[random.nextInt(bytes.length)] ^= 1);
      case 4 -> Stream.ofNullable(wire.waiting.poll()).forEach(wire.waiting::add);
      case 5, 6, 7 ->
          overheard.stream().filter(bytes -> bytes.length > 0).forEach(wire.waiting::add);
      case 8 -> {
        machines[1 - active].close();
        launch(1 - active, Role.STANDBY);
      }
      case 9 -> failOver();
      default -> {}
    }
    if (machines[active].pair().standing().peer() == null
        || machines[1 - active].pair().standing().peer() == null) {
      // Timeouts would otherwise take most of the steps.
      nanos += 20_000_000;
    }
  }

  private void failOver() {
    Contents before = assertStandbyIsSound();
    machines[1 - active].pair().promote();
    assertThat(machines[1 - active].contents().values()).isEqualTo(before.values());
    remember(machines[1 - active]);
    while (IntStream.range(0, machines[active].cores())
        .anyMatch(core -> !machines[active].lane(core).isInboxEmpty())) {
      // Workers on threads do this when they are paused.
      machines[active].stepAll();
    }
    remember(machines[active]);
    for (int step = random.nextInt(6); step > 0; step--) {
      Stream.of(0, 1).forEach(side -> machines[side].pair().step(wires[side]));
    }
    machines[active].pair().demote(() -> {});
    active = 1 - active;
  }

  private Contents assertStandbyIsSound() {
    Contents held = machines[1 - active].contents();
    if (!history.containsKey(held.values())) {
      assertThat(held.values())
          .as("at %d ns, beside the nearest state of the run", nanos)
          .containsExactlyInAnyOrderEntriesOf(
              Collections.max(
                  history.keySet(),
                  Comparator.comparingLong(
                      state ->
                          2
                                  * state.entrySet().stream()
                                      .filter(held.values().entrySet()::contains)
                                      .count()
                              - state.size())));
    }
    assertThat(history.get(held.values()).stream().anyMatch(held::expiresAs))
        .as("deadlines at %d ns", nanos)
        .isTrue();
    return held;
  }
}

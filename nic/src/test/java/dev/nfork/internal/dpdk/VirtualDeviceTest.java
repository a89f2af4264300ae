package dev.nfork.internal.dpdk;

import static dev.nfork.internal.dpdk.Core.numbered;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import dev.nfork.internal.dpdk.Core.Arrival;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.rss.RssFields;
import dev.nfork.internal.rss.RssNeed;
import dev.nfork.internal.text.UsageException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code net_null} makes frames and swallows them; {@code net_ring} receives what it sends. */
final class VirtualDeviceTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "startsAndEndsWithoutTrace",
        "forwardsFairlyWithoutGarbage",
        "keepsTrackOfEveryBuffer",
        "namesAMissingDriver",
        "namesABadArgument"
      })
  void inItsOwnProcess(String scenario) throws Exception {
    Commands.requireDpdk();
    Commands.inChildJvm(List.of(), VirtualDeviceTest.class, scenario);
  }

  static void startsAndEndsWithoutTrace() throws Exception {
    String cpus = Host.LOCAL.allowedCpus();
    long beforeMillis = System.currentTimeMillis();
    DpdkPlan plan =
        new DpdkPlan(
            3,
            List.of("net_null0"),
            new RssNeed(RssFields.ADDRESSES_AND_PORTS, 0),
            System.err::println);
    DpdkPorts ports = DpdkPorts.open(plan);
    Queues queues = ports.open(0);

    assertThat(Commands.shell("grep -h Cpus_allowed_list /proc/$PPID/task/*/status").lines())
        .containsOnly("Cpus_allowed_list:\t" + cpus);
    assertThat(ports.startNanos()).isGreaterThanOrEqualTo(beforeMillis * 1_000_000);
    assertThat(queues.clockNanos())
        .isBetween(ports.startNanos(), (System.currentTimeMillis() + 1000) * 1_000_000);
    assertThat(ports.isRssConfirmed()).as("the device stores RSS settings").isTrue();
    assertThat(ports.rss()).as("but it hashes nothing").isEqualTo(RssFields.NONE);
    assertThat(ports.missed()).isZero();
    // A second process starts while this one has its ports open.
    Commands.inChildJvm(List.of(), VirtualDeviceTest.class, "opensAndCloses");

    ports.close();
    ports.close();
    assertThatThrownBy(ports::missed).isInstanceOf(IllegalStateException.class);
    String prefix = "dpdk/nfork" + ProcessHandle.current().pid();
    assertThat(Stream.of("/var/run", "/tmp", System.getenv("XDG_RUNTIME_DIR")))
        .noneMatch(folder -> folder != null && Files.exists(Path.of(folder, prefix)));
  }

  static void opensAndCloses() {
    Core.openPorts(1, "net_null0").close();
  }

  static void forwardsFairlyWithoutGarbage() {
    try (DpdkPorts ports = Core.openPorts(1, "net_null0", "", "net_null1,size=100")) {
      Core core = Core.of(ports, 0);
      long[] bytes = new long[3];
      forward(core, 2000, bytes);
      assertThat(bytes).containsExactly(1000 * 32 * 64, 0, 1000 * 32 * 100);

      ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
      long garbage = Long.MAX_VALUE;
      for (int round = 0; round < 500 && garbage > 0; round++) {
        long before = threads.getCurrentThreadAllocatedBytes();
        forward(core, 10_000, bytes);
        garbage = threads.getCurrentThreadAllocatedBytes() - before;
      }
      assertThat(garbage).as("bytes allocated once compiled").isZero();

      assertThat(core.queues().isFinished()).isFalse();
      ports.stop();
      forward(core, 2 * EthDevice.DESCRIPTORS / Queues.BURST, bytes);
      assertThat(core.queues().isFinished()).as("finished though frames keep coming").isTrue();
      assertThat(core.poll()).isEmpty();
      long stoppedNanos = core.queues().clockNanos();
      assertThat(core.queues().clockNanos()).isEqualTo(stoppedNanos);
      assertThat(ports.buffersInUse()).isZero();
    }
  }

  private static void forward(Core core, int bursts, long[] bytes) {
    for (int burst = 0; burst < bursts; burst++) {
      int count = core.queues().receive(core.frames());
      for (int i = 0; i < count; i++) {
        Frame frame = core.frames()[i];
        bytes[frame.port] += frame.length;
        frame.outPorts = i == 0 ? 0b111 : 1L << i % 3;
      }
      core.queues().transmit(core.frames(), 0, count);
    }
  }

  static void keepsTrackOfEveryBuffer() {
    try (DpdkPorts ports = Core.openPorts(2, "net_ring0", "net_ring1", "")) {
      Core core = Core.of(ports, 0);
      Core other = Core.of(ports, 1);
      floodsACopyToEachPort(core);
      sendsAMovedFrameFromAnotherCore(core, other);
      dropsWhatAFullRingRefuses(core);
      survivesAnEmptyPool(core, ports);
      refusesAChain(core);
      assertThat(ports.refused()).containsOnlyKeys("rx-chained").containsValue(1L);

      assertThat(core.send(numbered(0, 60), 0b100).outPorts).as("no device").isEqualTo(0b100);
      assertThat(core.send(new byte[13], 1).dropReason).isEqualTo("tx-runt");
      core.send(numbered(1, 60), 1);
      ports.stop();
      assertThat(core.queues().isFinished()).isFalse();
      assertThat(core.await(1)).containsExactly(Arrival.of(0, numbered(1, 60)));
      assertThat(core.queues().isFinished()).isTrue();
      assertThat(ports.buffersInUse()).isZero();
    }
  }

  private static void floodsACopyToEachPort(Core core) {
    byte[] bytes = numbered(1, Frame.MIN_CAPACITY);
    core.send(bytes, 0b111);
    assertThat(core.await(2)).containsExactlyInAnyOrder(Arrival.of(0, bytes), Arrival.of(1, bytes));
  }

  private static void sendsAMovedFrameFromAnotherCore(Core core, Core other) {
    core.send(numbered(2, 60), 1);
    assertThat(core.queues().receive(core.frames())).isEqualTo(1);
    Frame frame = core.frames()[0];
    frame.address -= 20;
    frame.length += 20;
    Memory.zero(frame.address, 20);
    frame.outPorts = 0b10;
    other.send(frame);

    byte[] grown = new byte[80];
    System.arraycopy(numbered(2, 60), 0, grown, 20, 60);
    assertThat(other.await(1)).containsExactly(Arrival.of(1, grown));
  }

  private static void dropsWhatAFullRingRefuses(Core core) {
    Frame[] frames = new Frame[1500];
    Arrays.setAll(frames, i -> core.make(numbered(i, 60), 1));
    core.queues().transmit(frames, 0, frames.length);
    assertThat(core.send(numbered(-1, 60), 0b11).outPorts).as("one port took it").isEqualTo(0b10);

    List<Arrival> sent = new ArrayList<>();
    for (int i = 0; i < frames.length; i++) {
      if (frames[i].outPorts == Frame.DROPPED) {
        assertThat(frames[i].dropReason).isEqualTo("tx-full");
      } else {
        sent.add(Arrival.of(0, numbered(i, 60)));
      }
    }
    assertThat(sent).hasSizeBetween(1000, 1024);
    assertThat(core.await(sent.size() + 1).stream().filter(arrival -> arrival.port() == 0))
        .containsExactlyElementsOf(sent);
  }

  private static void survivesAnEmptyPool(Core core, DpdkPorts ports) {
    List<Frame> held = new ArrayList<>();
    for (Frame frame = new Frame(); core.queues().allocate(frame, null); frame = new Frame()) {
      held.add(frame);
    }
    assertThat(held).hasSize(ports.buffersInUse()).hasSizeGreaterThan(2 * 2048);
    assertThat(held.stream().map(frame -> frame.handle)).doesNotHaveDuplicates();
    core.queues().transmit(held.toArray(Frame[]::new), 0, held.size());
    assertThat(ports.buffersInUse()).isZero();
  }

  private static void refusesAChain(Core core) {
    Frame head = core.make(numbered(3, 60), 1);
    Frame tail = core.make(numbered(4, 60), 1);
    Memory.putShort(head.handle + Layout.MBUF_SEGMENTS, (short) 2);
    Memory.putLong(head.handle + LayoutTest.MBUF_NEXT, tail.handle);
    core.send(head);
    core.send(numbered(5, 60), 1);
    assertThat(core.await(1)).containsExactly(Arrival.of(0, numbered(5, 60)));
  }

  static void namesAMissingDriver() {
    assertThatThrownBy(() -> Core.openPorts(1, "net_null0", "net_nothing0"))
        .isInstanceOf(UsageException.class)
        .hasMessageContainingAll("no driver for net_nothing0", "apt install");
  }

  static void namesABadArgument() {
    assertThatThrownBy(() -> Core.openPorts(1, "net_null0,colour=red"))
        .isInstanceOf(UsageException.class)
        .hasMessageContainingAll("could not open net_null0", "arguments");
  }
}

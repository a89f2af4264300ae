package dev.nfork.internal.capture;

import static dev.nfork.internal.capture.Captures.IPV4;
import static dev.nfork.internal.capture.Captures.IPV6;
import static dev.nfork.internal.capture.Captures.MACS;
import static dev.nfork.internal.capture.Captures.SECOND;
import static dev.nfork.internal.capture.Captures.START;
import static dev.nfork.internal.capture.Captures.read;
import static dev.nfork.internal.capture.Captures.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.management.ThreadMXBean;
import dev.nfork.Prefix;
import dev.nfork.internal.capture.CapturePlan.Input;
import dev.nfork.internal.capture.Captures.Saved;
import dev.nfork.internal.capture.FakeWorkers.Handler;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.text.UsageException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
final class CapturePortsTest {
  private static final long YEAR = 365 * 86_400 * SECOND;
  private static final Handler FORWARD = (_, frame) -> frame.outPorts = 0b10;

  @TempDir Path folder;
  private Path in;
  private Path out;

  @BeforeEach
  void nameFiles() {
    in = folder.resolve("in.pcapng");
    out = folder.resolve("out.pcap");
  }

  private static CapturePorts open(int cores, Map<Integer, Path> outputs, Input... inputs) {
    return CapturePorts.open(new CapturePlan(cores, 3, List.of(inputs), outputs, _ -> {}));
  }

  private CapturePorts open(int cores) {
    return open(cores, Map.of(1, out), new Input(in, 0));
  }

  private static FakeWorkers replay(CapturePorts ports, int cores, Handler handler)
      throws Exception {
    try (ports) {
      FakeWorkers workers = new FakeWorkers(ports, cores, handler);
      workers.run();
      return workers;
    }
  }

  private static Saved tagged(long timeNanos, int tag) {
    return new Saved(timeNanos, "%08x".formatted(tag));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 8})
  void writesFramesRepliesAndTimersInOneOrderOnAnyNumberOfCores(int cores) throws Exception {
    long delay = 3_000_000;
    List<Saved> frames = new ArrayList<>();
    List<Saved> expected = new ArrayList<>();
    Queue<Saved> timers = new ArrayDeque<>();
    for (Saved random : Captures.random(6000, 100, 20)) {
      // Whole microseconds, so that many timers are due at the very time of a frame.
      long time = START + (random.timeNanos() - START + frames.size()) * 1000;
      Saved frame = new Saved(time + frames.size() / 2000 * YEAR, random.hex());
      frames.add(frame);
      while (!timers.isEmpty() && timers.peek().timeNanos() <= frame.timeNanos()) {
        expected.add(timers.remove());
      }
      int tag = Integer.parseUnsignedInt(frame.hex().substring(28, 36), 16);
      if (tag % 5 != 0) {
        expected.add(frame);
      }
      if (tag % 3 == 0) {
        expected.addAll(List.of(tagged(frame.timeNanos(), 1), tagged(frame.timeNanos(), 2)));
        timers.add(tagged(frame.timeNanos() + delay, tag));
      }
    }
    write(in, frames);

    FakeWorkers workers =
        replay(
            open(cores),
            cores,
            (worker, frame) -> {
              int tag = Memory.getIntBigEndian(frame.address + 14);
              frame.outPorts = tag % 5 == 0 ? Frame.DROPPED : 0b111;
              if (tag % 3 == 0) {
                worker.sendNew(frame, frame.timeNanos, 1, 0b10);
                worker.sendNew(frame, frame.timeNanos, 9, Frame.NO_VERDICT);
                worker.sendNew(frame, frame.timeNanos, 2, 0b10);
                worker.sendAt(frame.timeNanos + delay, tag);
              }
            });

    assertThat(read(out)).isEqualTo(expected);
    assertThat(workers.skewNanos.get()).isLessThanOrEqualTo(CapturePorts.MAX_SKEW_NANOS);
    assertThat(workers.clockChanges.get()).isLessThan(200);
    assertThat(workers.lastClockNanos.get()).isEqualTo(frames.getLast().timeNanos());
  }

  @Test
  void losesNothingWhenManyWindowsHaveOneTimeOrLargeFrames() throws Exception {
    List<Saved> frames = new ArrayList<>();
    for (int i = 0; i < 5 * Ports.MAX_REPLAY_FRAMES; i++) {
      String padding = i < 20 ? "ab".repeat(Frame.MAX_BYTES - 4) : "";
      frames.add(new Saved(START, padding + "%08x".formatted(i)));
    }
    write(in, frames);
    replay(open(3), 3, FORWARD);

    assertThat(read(out)).isEqualTo(frames);
  }

  @Test
  void mergesByTimeAndHoldsTheClockButKeepsTheTimestamps() throws Exception {
    write(in, List.of(tagged(10, 1), tagged(30, 3), tagged(5, 4), tagged(Long.MAX_VALUE, 6)));
    Path second = write(folder.resolve("b.pcap"), List.of(tagged(10, 2), tagged(40, 5)));
    Path merged = folder.resolve("merged.pcapng");
    CapturePorts ports = open(1, Map.of(1, merged), new Input(in, 0), new Input(second, 2));
    assertThat(ports.startNanos()).isEqualTo(10);
    List<String> seen = new ArrayList<>();
    replay(
        ports,
        1,
        (worker, frame) -> {
          seen.add(frame.port + "@" + frame.timeNanos);
          frame.outPorts = 0b10;
        });

    assertThat(seen).containsExactly("0@10", "2@10", "0@30", "0@30", "2@40", "0@" + (1L << 62));
    assertThat(read(merged))
        .extracting(Saved::timeNanos)
        .containsExactly(10L, 10L, 30L, 5L, 40L, Long.MAX_VALUE);
  }

  @Test
  void splitsBySourceAddress() throws Exception {
    String arp = "0806" + "0001080006040001" + "020000000001";
    List<String> inside =
        List.of("0800" + IPV4, "88a80001810000020800" + IPV4, "86dd" + IPV6, arp + "0a0102ff");
    List<String> outside =
        List.of(
            "0800" + IPV4.replace("0a010203", "0a010303"),
            "86dd" + IPV6.replace("0001", "0003"),
            arp + "0b010203",
            "0800" + IPV4.substring(0, 30),
            "8100",
            "88b5" + IPV4);
    List<Saved> frames = new ArrayList<>();
    inside.forEach(hex -> frames.add(new Saved(START, MACS + hex)));
    outside.forEach(hex -> frames.add(new Saved(START, MACS + hex)));
    List<Prefix> split = List.of(Prefix.parse("10.1.2.0/24"), Prefix.parse("2001:db8::/127"));
    List<Integer> ports = new ArrayList<>();
    replay(
        open(1, Map.of(), new Input(write(in, frames), 2, split, 1)),
        1,
        (worker, frame) -> ports.add(frame.port));

    assertThat(ports).containsExactly(2, 2, 2, 2, 1, 1, 1, 1, 1, 1);
  }

  @Test
  void adjustsTheWireLengthOfACutFrameThatGrows() throws Exception {
    Files.write(in, Captures.pcap(ByteOrder.BIG_ENDIAN, 1, new Saved(START + 1000, IPV4, 1000)));
    replay(
        open(1),
        1,
        (worker, frame) -> {
          assertThat(frame.address - worker.queues.bufferStart(frame)).isEqualTo(128);
          assertThat(worker.queues.bufferEnd(frame) - frame.address).isEqualTo(2048);
          frame.address -= 14;
          frame.length += 14;
          Memory.copyFromArray(Captures.bytes(MACS + "0800"), 0, frame.address, 14);
          frame.outPorts = 0b10;
        });

    assertThat(Captures.tshark(out, "frame.time_epoch", "frame.cap_len", "frame.len", "ip.src"))
        .containsExactly("1700000000.000001000\t42\t1014\t10.1.2.3");
  }

  @Test
  void writesWhatInitAndExitHandlersSendFromBoundedPools() throws Exception {
    write(in, List.of(tagged(START, 2)));
    try (CapturePorts ports = open(2)) {
      FakeWorkers workers = new FakeWorkers(ports, 2, FORWARD);
      for (int i = 0; i <= FramePool.FRAMES; i++) {
        assertThat(workers.worker(0).sendNew(null, START, 0, Frame.NO_VERDICT)).isTrue();
      }
      for (int i = 0; i <= FramePool.FRAMES; i++) {
        assertThat(workers.worker(0).sendNew(null, START, 1, 0b10)).isEqualTo(i < FramePool.FRAMES);
      }
      workers.run();
      workers.worker(1).sendNew(null, START, 5, 0b10);
      workers.worker(0).sendNew(null, START, 3, 0b10);
      workers.worker(0).sendNew(null, START, 4, 0b10);
    }

    List<Saved> expected = new ArrayList<>(Collections.nCopies(FramePool.FRAMES, tagged(START, 1)));
    List.of(2, 3, 4, 5).forEach(tag -> expected.add(tagged(START, tag)));
    assertThat(read(out)).isEqualTo(expected);
  }

  @Test
  void stopsAfterTheCurrentWindow() throws Exception {
    List<Saved> frames = Captures.random(3000, 100, 10);
    write(in, frames);
    CapturePorts ports = open(2);
    replay(
        ports,
        2,
        (worker, frame) -> {
          ports.stop();
          frame.outPorts = 0b10;
        });

    assertThat(read(out)).isEqualTo(frames.subList(0, Ports.MAX_REPLAY_FRAMES));
  }

  @Test
  void finishesAnEmptyCapture() throws Exception {
    write(in, List.of());
    replay(open(2), 2, FORWARD);

    assertThat(read(out)).isEmpty();
  }

  @Test
  void keepsTheFramesBeforeDamageAndThenFails() throws Exception {
    List<Saved> frames = Captures.random(50, 100, 10);
    Files.write(write(in, frames), new byte[64], StandardOpenOption.APPEND);

    assertThatThrownBy(() -> replay(open(2), 2, FORWARD))
        .cause()
        .isInstanceOf(UsageException.class)
        .hasMessageContaining("damaged at byte " + (Files.size(in) - 64));
    assertThat(read(out)).isEqualTo(frames);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3000})
  void aFullDiskIsAnError(int frames) {
    out = Path.of("/dev/full");
    assumeTrue(Files.isWritable(out), "there is no /dev/full");
    write(in, Captures.random(frames, 1000, 10));

    assertThatThrownBy(() -> replay(open(2), 2, FORWARD))
        .hasStackTraceContaining(UncheckedIOException.class.getName() + ": Cannot write /dev/full");
  }

  @Test
  void touchesNoFileUntilAllAreChecked() throws Exception {
    List<Saved> frames = List.of(tagged(START, 1));
    Input input = new Input(write(in, frames), 0);
    Path hardLink = Files.createLink(folder.resolve("hard"), in);
    Path softLink = Files.createSymbolicLink(folder.resolve("soft"), out);

    assertRefused("would overwrite the input", Map.of(0, out, 1, hardLink), input);
    assertRefused("are the same file", Map.of(0, out, 1, softLink), input);
    assertRefused("there is no folder", Map.of(0, out, 1, folder.resolve("no/x.pcap")), input);
    assertRefused("Cannot read", Map.of(0, out), input, new Input(folder.resolve("missing"), 1));
    assertThat(read(in)).isEqualTo(frames);
  }

  private void assertRefused(String cause, Map<Integer, Path> outputs, Input... inputs) {
    assertThatThrownBy(() -> open(1, outputs, inputs))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining(cause);
    assertThat(out).doesNotExist();
  }

  @Test
  void makesNoGarbagePerFrame() {
    int frames = 100_000;
    write(in, Collections.nCopies(frames, new Saved(START, MACS + "0800" + IPV4)));
    Frame[] burst = new Frame[Queues.BURST];
    Arrays.setAll(burst, _ -> new Frame());
    Arrays.stream(burst).forEach(frame -> frame.outPorts = 0b10);
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    Input input = new Input(in, 0, List.of(Prefix.parse("10.0.0.0/8")), 1);
    try (CapturePorts ports = open(1, Map.of(1, out), input)) {
      Queues queues = ports.open(0);
      long before = threads.getCurrentThreadAllocatedBytes();
      while (!queues.isFinished()) {
        queues.clockNanos();
        int count = queues.receive(burst);
        queues.transmit(burst, 0, count);
        if (count == 0) {
          queues.caughtUp(Long.MAX_VALUE);
        }
      }
      assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(frames);
    }
    assertThat(read(out)).hasSize(frames);
  }
}

package dev.nfork.internal.control;

import dev.nfork.internal.control.Talk.Reply;
import dev.nfork.internal.control.Talk.Request;
import dev.nfork.internal.effects.MessageFormat;
import dev.nfork.internal.effects.MessageSink;
import dev.nfork.internal.observe.Switch;
import dev.nfork.internal.operate.Tracer;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.port.Trail;
import dev.nfork.internal.profile.Profiler;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.report.Profile;
import dev.nfork.internal.report.ProfileJson;
import dev.nfork.internal.report.ProfileText;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.settings.Spelling;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.worker.Observer;
import dev.nfork.internal.worker.Run;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/** {@code trace}, {@code capture} and {@code profile}, which observe a run for a while. */
final class WatchCommands {
  private static final int MAX_TRACED = 10_000;
  private static final int WAITING_FRAMES = 16_384;
  private static final long HEARTBEAT_MILLIS = 100;

  private final Run run;
  private final List<Switchboard> cores;
  private final Semaphore profiles = new Semaphore(1);

  WatchCommands(Run run, List<Switchboard> cores) {
    this.run = run;
    this.cores = cores;
  }

  /** Each piece of data is one packet's story. */
  Reply trace(Request request, Link link) {
    long count = request.countOr(0);
    if (count < 1 || count > MAX_TRACED) {
      throw new UsageException("trace takes 1 to " + MAX_TRACED + " packets, not " + count);
    }
    BlockingQueue<ByteBuffer> stories = new ArrayBlockingQueue<>((int) count);
    MessageSink sink =
        story ->
            stories.offer(
                StandardCharsets.UTF_8.encode(run.crew().hideSecrets(MessageFormat.of(story))));
    long sent =
        watch(
            Tracer.ofFirst(count, run.crew().plan().ports(), sink),
            stories,
            count,
            request.time(),
            link);
    return Reply.of("", "packets", sent);
  }

  /** Each piece of data is a time of eight bytes, and a frame as it arrived. */
  Reply capture(Request request, Link link) {
    List<String> ports = run.crew().plan().ports();
    String name = request.name();
    if (name != null && !ports.contains(name)) {
      throw new UsageException(Spelling.unknown("port", name, ports));
    }
    long wanted = name == null ? -1 : 1L << ports.indexOf(name);
    BlockingQueue<ByteBuffer> frames = new ArrayBlockingQueue<>(WAITING_FRAMES);
    AtomicLong lost = new AtomicLong();
    long count = request.countOr(Long.MAX_VALUE);
    long sent =
        watch(core -> new Tap(core, wanted, frames, lost), frames, count, request.time(), link);
    return Reply.of("", "packets", sent, "lost", sent == count ? 0 : lost.get());
  }

  private record Tap(Core core, long ports, BlockingQueue<ByteBuffer> frames, AtomicLong lost)
      implements Observer {
    @Override
    public void burst(PacketBuffer[] packets, int count) {
      for (int i = 0; i < count; i++) {
        PacketBuffer packet = packets[i];
        if ((packet.trail & Trail.PASSED) == 0
            && (ports >>> (packet.port ^ core.place().flip()) & 1) != 0
            && (frames.remainingCapacity() == 0 || !frames.offer(copyOf(packet)))) {
          lost.incrementAndGet();
        }
      }
    }

    private ByteBuffer copyOf(PacketBuffer packet) {
      return ByteBuffer.allocate(Long.BYTES + packet.length)
          .order(ByteOrder.LITTLE_ENDIAN)
          .putLong(Math.max(packet.timeNanos, core.transaction().nowNanos()))
          .put(packet.copyOfBytes())
          .flip();
    }
  }

  /** The request's name is the start of a command that reaches this socket. */
  Reply profile(Request request, Link link) {
    if (!profiles.tryAcquire()) {
      throw new UsageException("the NF is already being profiled; try again when that is done");
    }
    try {
      if (cores.stream().anyMatch(board -> board.core.transaction().witness.wantsBlame())) {
        throw new UsageException("the NF runs with --profile, which is written when it stops");
      }
      return profile(new Profiler(run.crew().plan()), request, link);
    } finally {
      profiles.release();
    }
  }

  private Reply profile(Profiler profiler, Request request, Link link) {
    Summary window;
    try {
      cores.forEach(board -> run.crew().on(board.core.index(), () -> profiler.blameOn(board.core)));
      Summary before = run.snapshot();
      var _ = watch(profiler::observerOf, new ArrayBlockingQueue<>(1), 1, request.time(), link);
      window = run.snapshot().since(before);
    } finally {
      cores.forEach(
          board ->
              run.crew().on(board.core.index(), board.core.transaction().witness::stopBlaming));
    }
    Profile profile =
        profiler
            .findings(window)
            .profile(request.name() == null ? "--set" : request.name() + " set");
    return new Reply(0, ProfileText.of(profile), ProfileJson.of(profile, window));
  }

  /** Sends what observers queue, until there are so many or the time is up. Returns how many. */
  private long watch(
      Observer.Factory factory,
      BlockingQueue<ByteBuffer> queue,
      long most,
      Duration time,
      Link link) {
    List<Observer> observers = cores.stream().map(board -> factory.observe(board.core)).toList();
    long sent = 0;
    Switch.turn(true);
    try {
      IntStream.range(0, cores.size()).forEach(core -> cores.get(core).plug(observers.get(core)));
      long start = System.nanoTime();
      while (sent < most
          && System.nanoTime() - start < time.toNanos()
          && !run.awaitEnd(Duration.ZERO)) {
        ByteBuffer next = queue.poll(HEARTBEAT_MILLIS, TimeUnit.MILLISECONDS);
        link.sendData(next == null ? ByteBuffer.allocate(0) : next);
        sent += next == null ? 0 : 1;
      }
    } catch (InterruptedException e) {
      throw new IllegalStateException("nothing interrupts a client's thread", e);
    } finally {
      IntStream.range(0, cores.size()).forEach(core -> cores.get(core).unplug(observers.get(core)));
      Switch.turn(false);
    }
    for (; sent < most && !queue.isEmpty(); sent++) {
      link.sendData(queue.remove());
    }
    return sent;
  }
}

package dev.nfork.internal.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nfork.internal.capture.CaptureWriter;
import dev.nfork.internal.effects.Message;
import dev.nfork.internal.effects.MessageFormat;
import dev.nfork.internal.effects.MessageSink;
import dev.nfork.internal.settings.TextFile;
import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.agrona.concurrent.ManyToOneConcurrentArrayQueue;
import org.jspecify.annotations.Nullable;

/** Writes the workers' messages on a thread of its own, so that no packet waits for a disk. */
public final class MessageWriter implements MessageSink, AutoCloseable {
  private static final int CAPACITY = 1 << 16;

  /** No more binary records are taken while this many of their bytes wait. */
  private static final long MAX_WAITING_BYTES = 1 << 25;

  private static final int MAX_NOTED_OUTPUTS = 100;
  private static final long POLL_NANOS = 5_000_000;
  private static final int REOPEN_PATIENCE_SECONDS = 2;

  private final ManyToOneConcurrentArrayQueue<Message> queue =
      new ManyToOneConcurrentArrayQueue<>(CAPACITY);
  private final Map<LogFile, Path> files = new LinkedHashMap<>();
  private final Map<String, LogFile> named = new HashMap<>();
  private final AtomicLong waitingBytes = new AtomicLong();
  private final Set<String> written = new HashSet<>();
  private final PrintWriter out;
  private final PrintWriter err;
  private final Targets targets;
  private final Queue<CountDownLatch> reopenings = new ConcurrentLinkedQueue<>();
  private volatile @Nullable CaptureWriter drops;
  private final @Nullable LogFile log;
  private final @Nullable LogFile alerts;
  private final Thread thread;
  private volatile boolean lossless = true;
  private volatile boolean closing;

  /** Written by the thread, and read after it has ended. */
  private @Nullable UncheckedIOException failure;

  /**
   * The files that were asked for; {@code named} is by the name of the NF's output.
   *
   * @param appends whether what they hold stays, as it does on live ports
   */
  public record Targets(
      @Nullable Path log,
      @Nullable Path alerts,
      Map<String, String> named,
      @Nullable Path drops,
      boolean appends) {}

  /** Log lines and alerts go to {@code err} unless they have a file. Traces go to {@code out}. */
  public MessageWriter(PrintWriter out, PrintWriter err, Targets targets) {
    this.targets = targets;
    this.out = out;
    this.err = err;
    log = targets.log == null ? null : create(targets.log);
    alerts = targets.alerts == null ? null : create(targets.alerts);
    targets.named().forEach((name, file) -> named.put(name, create(Path.of(file))));
    drops =
        targets.drops == null
            ? null
            : targets.appends
                ? CaptureWriter.append(targets.drops)
                : CaptureWriter.create(targets.drops, /* pcapng= */ true);
    thread = Thread.ofPlatform().name("nfork-messages").daemon().start(this::drain);
  }

  private LogFile create(Path file) {
    LogFile writer = new LogFile(file, targets.appends);
    files.put(writer, file);
    return writer;
  }

  /** Opens each file again by its name. It waits for that, unless a file is stuck. */
  public void reopen() {
    CountDownLatch done = new CountDownLatch(1);
    reopenings.add(done);
    LockSupport.unpark(thread);
    try {
      var _ = done.await(REOPEN_PATIENCE_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void reopenAll() {
    files.keySet().forEach(file -> warnUnless(() -> attempt(file, file::reopen)));
    Path file = targets.drops;
    if (file != null && LogFile.mayHaveMoved(file)) {
      warnUnless(
          () -> {
            CaptureWriter fresh = CaptureWriter.append(file);
            withDrops(CaptureWriter::close);
            drops = fresh;
            withDrops(CaptureWriter::flush);
          });
    }
  }

  private void warnUnless(Runnable reopening) {
    try {
      reopening.run();
    } catch (UsageException e) {
      err.println("nfork: warning: the old file stays in use: " + e.getMessage());
      err.flush();
    }
  }

  /** Whether a worker waits when the queue is full. It must not while live traffic flows. */
  public void setLossless(boolean lossless) {
    this.lossless = lossless;
  }

  @Override
  public boolean offer(Message message) {
    while (!enqueue(message)) {
      if (!lossless) {
        return false;
      }
      LockSupport.parkNanos(POLL_NANOS);
    }
    return true;
  }

  private boolean enqueue(Message message) {
    if (!(message instanceof Message.Data data)) {
      return queue.offer(message);
    } else if (!named.containsKey(data.output())) {
      return true;
    }
    boolean isTaken = waitingBytes.get() < MAX_WAITING_BYTES && queue.offer(data);
    waitingBytes.addAndGet(isTaken ? data.bytes().length : 0);
    return isTaken;
  }

  @Override
  public boolean keepsDrops() {
    return drops != null;
  }

  private void drain() {
    // With its header, the file is a whole capture before the first drop.
    withDrops(CaptureWriter::flush);
    for (boolean last = false; !last || !queue.isEmpty(); ) {
      last = closing;
      for (CountDownLatch asked; (asked = reopenings.poll()) != null; asked.countDown()) {
        reopenAll();
      }
      if (queue.drain(this::write) > 0) {
        files.keySet().forEach(writer -> attempt(writer, writer::flush));
        withDrops(CaptureWriter::flush);
        out.flush();
        err.flush();
      } else if (!last) {
        LockSupport.parkNanos(POLL_NANOS);
      }
    }
  }

  private void write(Message message) {
    switch (message) {
      case Message.Log _ -> writeLine(message, log, err);
      case Message.Raised _ -> writeLine(message, alerts, err);
      case Message.Line line -> writeLine(message, fileOf(line.output()), null);
      case Message.Failure _ -> writeLine(message, null, err);
      case Message.Traced _ -> writeLine(message, null, out);
      case Message.Data data -> {
        LogFile file = Objects.requireNonNull(fileOf(data.output()));
        attempt(file, () -> file.write(data.bytes()));
        waitingBytes.addAndGet(-data.bytes().length);
      }
      case Message.Dropped dropped ->
          withDrops(
              file ->
                  file.write(
                      dropped.timeNanos(), dropped.packet().bytes(), MessageFormat.of(dropped)));
    }
  }

  private @Nullable LogFile fileOf(String output) {
    LogFile file = named.get(output);
    if (file != null || written.size() < MAX_NOTED_OUTPUTS) {
      written.add(output);
    }
    return file;
  }

  /** Once this is closed: the outputs whose files were written to, and some that have none. */
  public Set<String> writtenOutputs() {
    return Set.copyOf(written);
  }

  private void writeLine(Message message, @Nullable LogFile file, @Nullable PrintWriter otherwise) {
    if (file != null) {
      attempt(file, () -> file.write((MessageFormat.of(message) + "\n").getBytes(UTF_8)));
    } else if (otherwise != null) {
      otherwise.write(MessageFormat.of(message) + "\n");
    }
  }

  private void withDrops(Consumer<CaptureWriter> io) {
    try {
      CaptureWriter file = drops;
      if (file != null) {
        io.accept(file);
      }
    } catch (UncheckedIOException e) {
      fail(e);
    }
  }

  private interface Io {
    void run() throws IOException;
  }

  /** A failed file must not stop the packets, so its error is shown now and thrown at the end. */
  private void attempt(LogFile writer, Io io) {
    try {
      io.run();
    } catch (IOException e) {
      fail(
          new UncheckedIOException(
              "cannot write " + files.get(writer) + ": " + TextFile.reason(e), e));
    }
  }

  private void fail(UncheckedIOException e) {
    if (failure == null) {
      failure = e;
      if (!lossless) {
        err.println("nfork: warning: " + e.getMessage());
      }
    }
  }

  @Override
  public void close() {
    closing = true;
    LockSupport.unpark(thread);
    try {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    files.keySet().forEach(writer -> attempt(writer, writer::close));
    withDrops(CaptureWriter::close);
    if (failure != null) {
      throw failure;
    }
  }
}

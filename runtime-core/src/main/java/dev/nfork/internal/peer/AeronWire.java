package dev.nfork.internal.peer;

import dev.nfork.internal.text.UsageException;
import io.aeron.Aeron;
import io.aeron.ExclusivePublication;
import io.aeron.Publication;
import io.aeron.Subscription;
import io.aeron.driver.DataPacketDispatcher;
import io.aeron.driver.MediaDriver;
import io.aeron.driver.ThreadingMode;
import io.aeron.driver.media.ReceiveChannelEndpoint;
import io.aeron.driver.media.UdpChannel;
import io.aeron.exceptions.AeronException;
import io.aeron.logbuffer.FragmentHandler;
import io.aeron.protocol.DataHeaderFlyweight;
import io.aeron.protocol.SetupFlyweight;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.agrona.CloseHelper;
import org.agrona.LangUtil;
import org.agrona.concurrent.BackoffIdleStrategy;
import org.agrona.concurrent.IdleStrategy;
import org.agrona.concurrent.NoOpLock;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.concurrent.status.AtomicCounter;
import org.jspecify.annotations.Nullable;

/**
 * An embedded Aeron driver, with a publication to the peer and a subscription from it. The driver's
 * one thread starts on the CPUs of the thread that makes this. A message fits one datagram, so
 * nothing that a stranger sends is reassembled.
 */
public final class AeronWire implements Wire, AutoCloseable {
  private static final int STREAM = 0x4E46;
  private static final int TERM_BYTES = 2 << 20;

  /** The peer, and a few that it has replaced. Each takes three terms. */
  private static final int MAX_SESSIONS = 4;

  private static final int MAX_DATAGRAM_BYTES = 16 << 10;
  private static final int IPV6_AND_UDP_BYTES = 48;
  private static final int FRAGMENTS_PER_POLL = 256;
  private static final long LINGER_NANOS = 2_000_000_000L;

  /**
   * The client and the driver live and die together, so neither is to give up on the other after a
   * pause.
   */
  private static final Duration NEVER = Duration.ofDays(10_000);

  private final Deque<AutoCloseable> parts = new ArrayDeque<>();
  private final Consumer<String> refusals;
  private final Aeron client;
  private final Subscription subscription;
  private final ExclusivePublication publication;
  private final UnsafeBuffer view = new UnsafeBuffer();

  /** What the receiver threw, which Aeron would swallow. */
  private @Nullable Throwable failure;

  private Receiver receiver = (_, _) -> {};
  private final FragmentHandler handler =
      (buffer, offset, length, _) -> receiver.receive(buffer.addressOffset() + offset, length);

  /**
   * Any thread may be the one that reports a refusal.
   *
   * @throws UsageException if it cannot be opened
   */
  public AeronWire(Endpoints ends, Consumer<String> refusals) {
    this.refusals = refusals;
    try {
      DriverFolder folder = new DriverFolder();
      parts.push(folder);
      parts.push(MediaDriver.launch(driverFor(ends).aeronDirectoryName(folder.forDriver())));
      client =
          Aeron.connect(
              new Aeron.Context()
                  .aeronDirectoryName(folder.forDriver())
                  .useConductorAgentInvoker(true)
                  .clientLock(NoOpLock.INSTANCE)
                  .driverTimeoutMs(NEVER.toMillis())
                  .errorHandler(_ -> {})
                  .subscriberErrorHandler(error -> failure = error));
      parts.push(client);
      subscription = client.addSubscription(channelTo(ends.own()), STREAM);
      publication = client.addExclusivePublication(channelTo(ends.peer()), STREAM);
    } catch (IOException | RuntimeException e) {
      close();
      throw new UsageException("--replicate: cannot start Aeron: " + e.getMessage(), e);
    }
  }

  private static String channelTo(InetSocketAddress end) {
    return "aeron:udp?endpoint=" + Endpoints.text(end);
  }

  /** Sleeps at once, since on a small machine these threads share their CPU. */
  public static IdleStrategy newIdleStrategy() {
    return new BackoffIdleStrategy(0, 0, 30_000, 1_000_000);
  }

  private MediaDriver.Context driverFor(Endpoints ends) throws IOException {
    int buffer = Endpoints.receiveBufferBytes();
    return new MediaDriver.Context()
        .threadingMode(ThreadingMode.SHARED)
        .sharedThreadFactory(Thread.ofPlatform().daemon().factory())
        .sharedIdleStrategy(newIdleStrategy())
        .asyncTaskExecutorThreads(0)
        .mtuLength(
            Math.min(MAX_DATAGRAM_BYTES, ends.mtu() - IPV6_AND_UDP_BYTES)
                & -DataHeaderFlyweight.HEADER_LENGTH)
        .publicationTermBufferLength(TERM_BYTES)
        .socketRcvbufLength(buffer)
        .initialWindowLength(Math.min(buffer, TERM_BYTES / 2))
        .streamSessionLimit(MAX_SESSIONS)
        .receiveChannelEndpointSupplier(Gate::new)
        .timerIntervalNs(LINGER_NANOS / 10)
        .imageLivenessTimeoutNs(LINGER_NANOS)
        .publicationLingerTimeoutNs(LINGER_NANOS)
        .clientLivenessTimeoutNs(NEVER.toNanos())
        .publicationUnblockTimeoutNs(2 * NEVER.toNanos())
        .lowStorageWarningThreshold(0)
        .counterValuesBufferLength(1 << 20)
        .errorHandler(_ -> {});
  }

  /**
   * Keeps out what is not of a peer's stream, whose sender could otherwise choose how much memory
   * it takes.
   */
  private final class Gate extends ReceiveChannelEndpoint {
    Gate(
        UdpChannel channel,
        DataPacketDispatcher dispatcher,
        AtomicCounter status,
        MediaDriver.Context context) {
      super(channel, dispatcher, status, context);
    }

    @Override
    public boolean isValidFrame(UnsafeBuffer buffer, int length) {
      return admits(super.isValidFrame(buffer, length));
    }

    @Override
    public int onDataPacket(
        DataHeaderFlyweight header,
        UnsafeBuffer buffer,
        int length,
        InetSocketAddress source,
        int transport) {
      return admits(header.streamId() == STREAM)
          ? super.onDataPacket(header, buffer, length, source, transport)
          : 0;
    }

    @Override
    public void onSetupMessage(
        SetupFlyweight header,
        UnsafeBuffer buffer,
        int length,
        InetSocketAddress source,
        int transport) {
      if (admits(header.streamId() == STREAM && header.termLength() == TERM_BYTES)) {
        super.onSetupMessage(header, buffer, length, source, transport);
      }
    }

    private boolean admits(boolean isSound) {
      if (!isSound) {
        refusals.accept(Channel.FOREIGN);
      }
      return isSound;
    }
  }

  @Override
  public int maxBytes() {
    return publication.maxPayloadLength();
  }

  /** Throws {@link AeronException} if this can send nothing more. */
  @Override
  public boolean offer(long address, int bytes) {
    view.wrap(address, bytes);
    long result = publication.offer(view);
    if (result == Publication.CLOSED || result == Publication.MAX_POSITION_EXCEEDED) {
      throw new AeronException(Publication.errorString(result));
    }
    return result == Publication.ADMIN_ACTION ? offer(address, bytes) : result >= 0;
  }

  @Override
  public int poll(Receiver next) {
    receiver = next;
    int work =
        client.conductorAgentInvoker().invoke() + subscription.poll(handler, FRAGMENTS_PER_POLL);
    Throwable thrown = failure;
    if (thrown != null) {
      failure = null;
      LangUtil.rethrowUnchecked(thrown);
    }
    return work;
  }

  @Override
  public void close() {
    while (!parts.isEmpty()) {
      CloseHelper.quietClose(parts.pop());
    }
  }
}

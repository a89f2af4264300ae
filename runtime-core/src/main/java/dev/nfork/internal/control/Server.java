package dev.nfork.internal.control;

import dev.nfork.internal.control.Talk.Greeting;
import dev.nfork.internal.control.Talk.Reply;
import dev.nfork.internal.control.Talk.Request;
import dev.nfork.internal.text.Quantities;
import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Serves each client on a thread of its own, so that none can hold up another, or a packet. */
final class Server {
  private static final int MAX_CLIENTS = 64;
  private static final Duration PATIENCE = Duration.ofSeconds(10);
  private static final Duration CLOSING_PATIENCE = Duration.ofSeconds(2);

  /** Only one request longer than this is read at a time. */
  private static final int SMALL_REQUEST_BYTES = 1 << 18;

  interface Handler {
    /** Returns null if it has kept the link, to answer later. */
    @Nullable Reply answer(Request request, Link link);
  }

  private final Supplier<Greeting> greeting;
  private final Handler handler;
  private final Runnable onNewThread;
  private final Semaphore largeRequests = new Semaphore(1);

  /** Oldest first. */
  private final Map<Link, Thread> clients = new LinkedHashMap<>();

  private boolean isClosed;

  Server(Supplier<Greeting> greeting, Handler handler, Runnable onNewThread) {
    this.greeting = greeting;
    this.handler = handler;
    this.onNewThread = onNewThread;
  }

  /** Until the socket closes. */
  void listen(ControlSocket socket) {
    Thread.ofPlatform().name("nfork-control").daemon().start(() -> accept(socket.channel));
  }

  private void accept(ServerSocketChannel socket) {
    onNewThread.run();
    while (socket.isOpen()) {
      try {
        admit(socket.accept());
      } catch (IOException | OutOfMemoryError _) {
        // Closed; or out of descriptors or threads, until other clients have gone.
        LockSupport.parkNanos(50_000_000);
      }
    }
  }

  private synchronized void admit(SocketChannel channel) throws IOException {
    if (clients.size() >= MAX_CLIENTS) {
      // The oldest that keeps us waiting gives way.
      clients.keySet().stream().filter(Link::isWaiting).findFirst().ifPresent(Link::close);
    }
    if (isClosed || clients.size() >= 2 * MAX_CLIENTS) {
      channel.close();
      return;
    }
    Link link = new Link(channel, "the client");
    clients.put(link, Thread.ofPlatform().name("nfork-control").daemon().start(() -> serve(link)));
  }

  private void serve(Link link) {
    boolean isKept = false;
    try {
      if (link.isOwnUsers()) {
        link.setPatience(PATIENCE);
        link.send(greeting.get());
        Reply reply = answer(link);
        isKept = reply == null;
        if (reply != null) {
          link.send(reply);
        }
      }
    } catch (IOException | Link.Broken _) {
      // That is the client's own affair.
    } finally {
      if (!isKept) {
        link.close();
      }
      synchronized (this) {
        clients.remove(link);
      }
    }
  }

  private @Nullable Reply answer(Link link) {
    try {
      return handler.answer(receive(link), link);
    } catch (Link.Broken e) {
      // A reply could land in the middle of a frame.
      throw e;
    } catch (RuntimeException | OutOfMemoryError | StackOverflowError e) {
      return Reply.of(e);
    }
  }

  private Request receive(Link link) {
    Link.Head head = link.receiveHead();
    if (head.length() > Talk.MAX_REQUEST_BYTES) {
      throw tooLong();
    } else if (head.length() <= SMALL_REQUEST_BYTES) {
      return link.receive(head, Request.class);
    }
    largeRequests.acquireUninterruptibly();
    try {
      return link.receive(head, Request.class);
    } finally {
      largeRequests.release();
    }
  }

  static UsageException tooLong() {
    return new UsageException(
        "a request is at most %s; put a longer list in the NF's --config, and reload"
            .formatted(Quantities.bytes(Talk.MAX_REQUEST_BYTES)));
  }

  /**
   * Ends the connections, but for those that the handler keeps, and says whether all threads did.
   */
  boolean close(Predicate<Link> isKept) {
    Map<Link, Thread> open;
    synchronized (this) {
      isClosed = true;
      open = new LinkedHashMap<>(clients);
    }
    // One that is not stuck has a moment for its last word.
    joinAll(open.values(), Duration.ofMillis(300));
    open.keySet().stream().filter(isKept.negate()).forEach(Link::close);
    return joinAll(open.values(), CLOSING_PATIENCE);
  }

  private static boolean joinAll(Collection<Thread> threads, Duration patience) {
    long start = System.nanoTime();
    try {
      for (Thread thread : threads) {
        if (!thread.join(patience.minusNanos(System.nanoTime() - start))) {
          return false;
        }
      }
      return true;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }
}

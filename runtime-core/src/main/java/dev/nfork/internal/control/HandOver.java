package dev.nfork.internal.control;

import dev.nfork.internal.control.Talk.Reply;
import dev.nfork.internal.control.Talk.Request;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.stored.StateWriter;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.worker.Crew;
import java.nio.ByteBuffer;
import java.util.function.Consumer;

/**
 * The old process's half of a {@link TakeOver}. Its workers wait from the request until the new one
 * says that it has the state. Only then do they end, and only after that may the new one start.
 */
final class HandOver {
  static final String SHARED = "shared";
  static final String EXCLUSIVE = "exclusive";
  static final String NO_PORTS = "none";

  private HandOver() {}

  static String kindOf(Ports ports) {
    return !ports.areDevices() ? NO_PORTS : ports.canBeShared() ? SHARED : EXCLUSIVE;
  }

  /** Sends what is no consistent state, the same way, so that both ends' JITs have seen it. */
  static Reply rehearse(Crew crew, Link link) {
    StateWriter.rehearse(crew, dataTo(link));
    return Reply.of("");
  }

  private static Consumer<ByteBuffer> dataTo(Link link) {
    return link::sendData;
  }

  /** Returns once the new process has taken over, and throws if this one is to carry on. */
  static void run(Crew crew, Request request, Link link) {
    if (!crew.ports().areDevices()) {
      throw new UsageException("only a run on live ports can be taken over");
    }
    link.setPatience(request.time());
    crew.whilePaused(
        () -> {
          // The new one receives from here on.
          link.sendData(ByteBuffer.allocate(0));
          StateWriter.write(crew, dataTo(link));
          link.send(Reply.of(""));
          if (!"loaded".equals(link.receive(link.receiveHead(), Request.class).command())) {
            throw new UsageException("the take-over was called off");
          }
          if (EXCLUSIVE.equals(request.name())) {
            // Should the new one fail to open the ports, the next launch has the state.
            var _ = crew.plan().continuity().keep(crew);
          }
          link.send(Reply.of(""));
          crew.retire();
          if (SHARED.equals(request.name())) {
            TakeOver.leaveCpusToBacklog();
          }
        });
  }
}

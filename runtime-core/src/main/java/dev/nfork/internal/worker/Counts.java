package dev.nfork.internal.worker;

import dev.nfork.internal.effects.NamedCounts;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Trail;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** What one core has done. Only its worker writes here. */
final class Counts {
  final NamedCounts dropped = new NamedCounts();

  /** The part of those that another stage had made. */
  final NamedCounts droppedOfOthers = new NamedCounts();

  /** Packets given to handlers. Other threads read it while the run goes on. */
  final AtomicLong handled = new AtomicLong();

  /** Sees each dropped frame, if the user wants them. */
  @Nullable BiConsumer<Frame, String> dropTap;

  long received;
  long forwarded;
  long transactions;
  long aborts;

  /** Accounts for frames that have been transmitted. */
  void addVerdicts(Frame[] frames, int from, int to) {
    int sent = 0;
    for (int i = from; i < to; i++) {
      Frame frame = frames[i];
      if (frame.outPorts > 0) {
        sent++;
      } else {
        count(frame, frame.whyDropped());
      }
    }
    forwarded += sent;
  }

  void drop(Frame frame, String reason) {
    count(frame, reason);
    tap(frame, reason);
  }

  private void count(Frame frame, String reason) {
    dropped.increment(reason);
    if ((frame.trail & Trail.MADE) != 0) {
      droppedOfOthers.increment(reason);
    }
  }

  void tap(Frame frame, String reason) {
    if (dropTap != null) {
      dropTap.accept(frame, reason);
    }
  }
}

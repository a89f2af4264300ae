package dev.nfork.internal.worker;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Queues;
import java.util.stream.Stream;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.Z_Result;

/** Two cores hand frames to one of them. Each comes once, in its sender's order, with its bytes. */
@JCStressTest
@Outcome(id = "true", expect = Expect.ACCEPTABLE)
@State
public class InboxStress {
  /** More than an inbox holds, so that no buffer is reused while it is in there. */
  private static final int BUFFERS = 1 << 20;

  private static final OffHeap MEMORY = new OffHeap();
  private static final Inbox INBOX = new Inbox(MEMORY);
  private static final Frame[] TAKEN =
      Stream.generate(Frame::new).limit(Queues.BURST).toArray(Frame[]::new);
  private static final Inbox.Reader READER = INBOX.reader(TAKEN);
  private static final Sender[] SENDERS = {new Sender(0), new Sender(1)};
  private static final long[] EXPECTED = new long[SENDERS.length];

  private static final class Sender {
    private final Frame[] frames = {new Frame()};
    private final long buffers = MEMORY.allocate((long) BUFFERS * Long.BYTES);

    Sender(int port) {
      frames[0].port = port;
    }

    void send() {
      Frame frame = frames[0];
      frame.address = buffers + frame.handle % BUFFERS * Long.BYTES;
      Memory.putLong(frame.address, frame.handle);
      frame.handle += INBOX.offer(frames, 1) ? 1 : 0;
    }
  }

  @Actor
  public void other() {
    SENDERS[0].send();
  }

  @Actor
  public void owner(Z_Result result) {
    SENDERS[1].send();
    result.r1 = true;
    for (int i = 0, count = READER.receive(); i < count; i++) {
      long expected = EXPECTED[TAKEN[i].port]++;
      result.r1 &= TAKEN[i].handle == expected && Memory.getLong(TAKEN[i].address) == expected;
    }
  }
}

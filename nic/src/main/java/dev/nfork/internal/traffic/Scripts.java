package dev.nfork.internal.traffic;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Arrival;
import dev.nfork.internal.port.Frame;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ToIntFunction;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.LongArrayList;

/** The frames of one core's scripted flows, made once and then copied out in turn. */
final class Scripts {
  private final IntArrayList lengths = new IntArrayList();
  private final IntArrayList ports = new IntArrayList();
  private final LongArrayList addresses = new LongArrayList();

  // By flow: the numbers of its first frame, of the frame after its last, and of its next.
  private final int[] firsts;
  private final int[] ends;
  private final int[] nexts;

  /** It leaves out any frame that the NF would hand to another core than its flow's first. */
  Scripts(
      IntFunction<List<Arrival>> scripts,
      int flows,
      int[] directions,
      ToIntFunction<Frame> coreOf,
      OffHeap memory) {
    firsts = new int[flows];
    ends = new int[flows];
    Frame frame = new Frame();
    for (int direction : directions) {
      int flow = direction >>> 1;
      List<Arrival> script = scripts.apply(flow);
      frame.address =
          memory.reserve(script.stream().mapToInt(arrival -> arrival.bytes().length).sum());
      firsts[flow] = lengths.size();
      int home = -1;
      for (Arrival arrival : script) {
        arrival.copyTo(frame);
        int core = coreOf.applyAsInt(frame);
        home = lengths.size() == firsts[flow] ? core : home;
        if (core < 0 || core == home) {
          lengths.addInt(frame.length);
          ports.addInt(frame.port);
          addresses.addLong(frame.address);
          frame.address += frame.length;
        }
      }
      ends[flow] = lengths.size();
    }
    nexts = firsts.clone();
  }

  /** Fills the buffer at the frame's address with a flow's next frame. */
  void write(Frame frame, int flow) {
    int number = nexts[flow];
    nexts[flow] = number + 1 == ends[flow] ? firsts[flow] : number + 1;
    frame.length = lengths.getInt(number);
    frame.port = ports.getInt(number);
    Memory.copy(addresses.getLong(number), frame.address, frame.length);
  }
}

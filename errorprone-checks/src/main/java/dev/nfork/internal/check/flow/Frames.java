package dev.nfork.internal.check.flow;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Gives each call a frame of its own, as if the callee were inlined, so that one caller's arguments
 * do not come back to another. Where that would never end or would take too long, calls share a
 * frame. Sharing can only add to what a reference may point to, so it errs towards refusing.
 */
public final class Frames {
  /** Beyond this many frames of one callee, all chains through one call share a frame. */
  private static final int MOST_PER_CALLEE = 32;

  private final Heap heap;
  private final Map<String, Frame> shared = new HashMap<>();
  private final Map<String, Integer> counts = new HashMap<>();
  private int keys;

  public Frames(Heap heap) {
    this.heap = heap;
  }

  /** A frame from which the runtime calls. */
  public Frame root(Phase phase) {
    return new Frame(heap, "", /* isLibrary= */ false, phase, null, null);
  }

  /** For a callee that is like no other. */
  public int newKey() {
    return keys++;
  }

  /** Passes arguments to a callee, which is run later if this frame of it has not been. */
  public Values call(Callee callee, List<Values> arguments, Caller from) {
    Frame frame = frameFor(callee, from);
    for (int i = 0; i < arguments.size(); i++) {
      frame.parameter(i).assign(arguments.get(i));
    }
    frame.thrown.flowTo(from.thrown());
    if (from.frame().callees.add(frame) && from.phase().quiet()) {
      frame.identities.flowTo(from.frame().identities);
    }
    return frame.result;
  }

  private Frame frameFor(Callee callee, Caller from) {
    String key = callee.key() + " " + from.phase().key();
    if (!callee.tellsCallersApart()) {
      return sharedFrame(key, key, callee, from);
    }
    String call = from.index() + " " + key;
    Frame frame = from.frame().children.get(call);
    if (frame == null) {
      frame = recursion(key, from);
    }
    if (frame == null) {
      int count = counts.getOrDefault(key, 0);
      counts.put(key, count + 1);
      frame =
          count < MOST_PER_CALLEE
              ? start(key, callee, from)
              : sharedFrame(
                  from.frame().key + " " + from.position() + " " + key, key, callee, from);
    }
    from.frame().children.put(call, frame);
    return frame;
  }

  /** The frame that this same call has already made, further up its own chain. */
  private static @Nullable Frame recursion(String key, Caller from) {
    for (Frame frame = from.frame(); frame != null; frame = frame.parent) {
      if (frame.key.equals(key)
          && frame.caller != null
          && frame.caller.position() == from.position()
          && frame.caller.frame().key.equals(from.frame().key)) {
        return frame;
      }
    }
    return null;
  }

  private Frame sharedFrame(String sharedBy, String key, Callee callee, Caller from) {
    Frame frame = shared.get(sharedBy);
    if (frame == null) {
      frame = start(key, callee, from);
      shared.put(sharedBy, frame);
    }
    return frame;
  }

  private Frame start(String key, Callee callee, Caller from) {
    Frame parent = callee.tellsCallersApart() ? from.frame() : null;
    Frame frame = new Frame(heap, key, callee.isLibrary(), from.phase(), from, parent);
    heap.later(() -> callee.run(frame));
    return frame;
  }
}

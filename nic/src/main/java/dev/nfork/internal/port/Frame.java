package dev.nfork.internal.port;

import dev.nfork.internal.memory.Memory;

/**
 * Describes one frame in a port's buffer. Descriptors are reused from burst to burst, and the
 * runtime's packet extends this class, so nothing is copied between port and handler.
 *
 * <p>A buffer holds at least {@link #MIN_HEADROOM} bytes before a received frame, and at least
 * {@link #MIN_CAPACITY} from its start, whatever its length.
 */
public class Frame {
  public static final int MIN_HEADROOM = 128;
  public static final int MIN_CAPACITY = 2048;

  /** No port delivers a longer frame, or gives room to grow one. */
  public static final int MAX_BYTES = 256 * 1024;

  /** Port {@code p} is bit {@code p} of {@link #outPorts}, whose sign bit marks a drop. */
  public static final int MAX_PORTS = 63;

  public static final long NO_PORTS = -1;

  public static final long NO_VERDICT = 0;
  public static final long DROPPED = Long.MIN_VALUE;

  /** Where the frame starts. A handler can move this. */
  public long address;

  public int length;

  /** The port on which it arrived, or -1 for a new frame. */
  public int port;

  /** Its time in a capture, never before that of the frame before it. Live ports leave it 0. */
  public long timeNanos;

  /** The port's own name for the buffer. It is valid on every core. */
  public long handle;

  /**
   * For a later fragment, in an NF that follows fragments: its first's source port shifted left by
   * 16, and destination port; or {@link #NO_PORTS}. The runtime sets it, not the port.
   */
  public long firstPorts = NO_PORTS;

  /** The verdict: the frame is sent if this is positive. */
  public long outPorts;

  /**
   * While the frame is to be sent: whether it has a next hop of its own, and that address's halves.
   */
  public boolean hasNextHop;

  public long nextHopHigh;
  public long nextHopLow;

  /** Why, while {@link #outPorts} is {@link #DROPPED}. */
  public String dropReason = "";

  /** Its way through a chain so far, as the bits of {@link Trail}; 0 in any other run. */
  public int trail;

  /** Valid with {@link Trail#HAS_VIA}: an earlier stage's next hop, and for which destination. */
  public long viaHigh;

  public long viaLow;
  public long viaFor;

  /** Takes another frame's way through a chain for its own. */
  public final void follow(Frame other) {
    trail = other.trail;
    if ((trail & Trail.HAS_VIA) != 0) {
      viaHigh = other.viaHigh;
      viaLow = other.viaLow;
      viaFor = other.viaFor;
    }
  }

  /** Why a frame that is bound for no port is dropped. */
  public final String whyDropped() {
    return outPorts == DROPPED ? dropReason : "no-verdict";
  }

  /** Gives the verdict to drop the frame. */
  public final void markDropped(String reason) {
    outPorts = DROPPED;
    dropReason = reason;
  }

  /** Sends this frame where another is bound. */
  public final void takeVerdictOf(Frame other) {
    outPorts = other.outPorts;
    hasNextHop = other.hasNextHop;
    nextHopHigh = other.nextHopHigh;
    nextHopLow = other.nextHopLow;
  }

  public final byte[] copyOfBytes() {
    byte[] bytes = new byte[length];
    Memory.copyToArray(address, bytes, 0, length);
    return bytes;
  }

  /** Makes this descriptor stand for the same received frame as another. */
  public final void describe(Frame other) {
    address = other.address;
    length = other.length;
    port = other.port;
    timeNanos = other.timeNanos;
    handle = other.handle;
    firstPorts = other.firstPorts;
    follow(other);
  }
}

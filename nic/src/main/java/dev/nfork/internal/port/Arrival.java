package dev.nfork.internal.port;

import dev.nfork.internal.memory.Memory;

/** A received frame, copied to the heap. */
public final class Arrival {
  private final byte[] bytes;
  private final int port;
  private final long firstPorts;

  /** Keeps the array. */
  public Arrival(byte[] bytes, int port) {
    this(bytes, port, Frame.NO_PORTS);
  }

  private Arrival(byte[] bytes, int port, long firstPorts) {
    this.bytes = bytes;
    this.port = port;
    this.firstPorts = firstPorts;
  }

  public static Arrival of(Frame frame) {
    return new Arrival(frame.copyOfBytes(), frame.port, frame.firstPorts);
  }

  /** The array itself. */
  public byte[] bytes() {
    return bytes;
  }

  public int port() {
    return port;
  }

  /** Fills in a frame whose buffer is large enough. */
  public void copyTo(Frame frame) {
    Memory.copyFromArray(bytes, 0, frame.address, bytes.length);
    frame.length = bytes.length;
    frame.port = port;
    frame.firstPorts = firstPorts;
  }
}

package dev.nfork.internal.peer;

/**
 * Carries messages to the other machine. They may be lost, repeated, forged or out of order. One
 * thread uses it.
 */
public interface Wire {
  /** Takes a message that is valid only during the call. */
  interface Receiver {
    void receive(long address, int bytes);
  }

  /** The longest message. */
  int maxBytes();

  /** Returns false if it has not taken the message. It never waits. */
  boolean offer(long address, int bytes);

  /** Gives out some of what has come, and returns how much it has done. */
  int poll(Receiver receiver);
}

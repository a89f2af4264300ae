package dev.nfork.internal.chain;

import dev.nfork.internal.packet.PacketBuffer;

/** One stage's worker, and the parts of its step, which a {@link Relay} puts together anew. */
public interface Stop extends Lane {
  /** Where its next packets go, while it is not handling others. */
  PacketBuffer[] burst();

  /** Handles or hands over the first packets there, given the bits of all their kinds. */
  void accept(int count, int kinds);

  /** For a step in which nothing was received. */
  void idle();

  /** Says that the ports have had a packet, which wakes periodic handlers that rest. */
  void sawPacket(long timeNanos);

  /** On live ports: takes the ports' clock. */
  void setClock(long clockNanos);

  /** On live ports: runs some of what is due, and returns how much. */
  int runDue();

  /** When there is next something to do, or {@code Long.MAX_VALUE}. */
  long dueNanos();

  /** On a replay: moves the clock on, and runs each timer on the way. */
  void advanceTo(long timeNanos);
}

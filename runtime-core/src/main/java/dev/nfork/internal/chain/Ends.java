package dev.nfork.internal.chain;

import dev.nfork.internal.port.Frame;

/**
 * What has come in at a chain's own ports on one core, and gone out. Only that core writes here.
 */
public final class Ends {
  public long received;
  public long forwarded;
  public long newPackets;

  /** Floods that reached only one side. */
  public long copiesLost;

  /** Received frames that have been forwarded or dropped. */
  long finished;

  /** Takes frames that have been transmitted. */
  void count(Frame[] frames, int from, int to) {
    int old = 0;
    int oldSent = 0;
    int sent = 0;
    for (int i = from; i < to; i++) {
      int isOld = ~frames[i].port >>> 31;
      int isSent = frames[i].outPorts > 0 ? 1 : 0;
      old += isOld;
      oldSent += isOld & isSent;
      sent += isSent;
    }
    finished += old;
    forwarded += oldSent;
    newPackets += sent - oldSent;
  }
}

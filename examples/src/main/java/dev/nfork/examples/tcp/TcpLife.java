package dev.nfork.examples.tcp;

import dev.nfork.Tcp;

/** State that tells an established TCP connection from one that is opening or has closed. */
public class TcpLife {
  public boolean answered;
  public boolean lanFinished;
  public boolean wanFinished;

  /** Notes a segment. A SYN from lan starts a new connection between the same ports. */
  public final void track(int flags, boolean outbound) {
    if (outbound && (flags & (Tcp.SYN | Tcp.ACK)) == Tcp.SYN) {
      forget();
    }
    answered |= !outbound;
    lanFinished |= (flags & (outbound ? Tcp.FIN | Tcp.RST : Tcp.RST)) != 0;
    wanFinished |= (flags & (outbound ? Tcp.RST : Tcp.FIN | Tcp.RST)) != 0;
  }

  public final void forget() {
    answered = false;
    lanFinished = false;
    wanFinished = false;
  }

  public final boolean isEstablished() {
    return answered && !(lanFinished && wanFinished);
  }
}

package dev.nfork.examples.macswap;

import dev.nfork.Ethernet;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;

/** What {@code dpdk-testpmd --forward-mode=macswap} does. */
@NetworkFunction(name = "mac-swap")
public abstract class MacSwap {
  @OrphanPacketHandler
  void swap(Packet packet) {
    Ethernet ethernet = packet.ethernet();
    long src = ethernet.src();
    ethernet.setSrc(ethernet.dst());
    ethernet.setDst(src);
    packet.send(packet.inPort());
  }
}

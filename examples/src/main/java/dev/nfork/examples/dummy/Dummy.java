package dev.nfork.examples.dummy;

import dev.nfork.AggregateState;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.Setting;
import dev.nfork.State;
import dev.nfork.state.SharedVector;

/** Reads or writes one element of a shared vector per packet, to measure transactions. */
@NetworkFunction(
    name = "dummy",
    ports = {"lan", "wan"})
public abstract class Dummy {
  enum Access {
    READ,
    WRITE
  }

  @State
  static class Element {
    long packets;
  }

  /** Whether each packet reads its element, or adds one to it. */
  @Setting("read")
  abstract Access access();

  @AggregateState(capacity = 10_000)
  abstract SharedVector<Element> elements();

  @OrphanPacketHandler
  void touch(Packet packet) {
    Element element = elements().get(indexOf(packet));
    if (access() == Access.WRITE) {
      element.packets++;
    }
    packet.send(1 - packet.inPort());
  }

  private int indexOf(Packet packet) {
    long flow = packet.isIp() ? packet.ip().src().low() * 31 + packet.ip().dst().low() : 0;
    if (packet.hasPorts()) {
      flow = (flow * 31 + packet.srcPort()) * 31 + packet.dstPort();
    }
    long hash = (flow * 0x9E3779B97F4A7C15L) >>> 32;
    return (int) ((hash * elements().size()) >>> 32);
  }
}

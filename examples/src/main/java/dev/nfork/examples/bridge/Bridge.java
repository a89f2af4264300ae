package dev.nfork.examples.bridge;

import dev.nfork.AddressBits;
import dev.nfork.AggregateState;
import dev.nfork.Context;
import dev.nfork.Ethernet;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.Setting;
import dev.nfork.State;
import dev.nfork.Traffic;
import dev.nfork.state.SharedMap;

/** An IEEE 802.1D learning bridge, for any number of ports, that learns per VLAN. */
@NetworkFunction(name = "bridge")
@Traffic(pattern = Traffic.Pattern.STATIONS, settings = "macs.capacity={flows}")
public abstract class Bridge {
  /** 01:80:C2:00:00:00 to 0F are for one link only, such as spanning tree's (802.1D, 7.12.6). */
  private static final long LINK_LOCAL = 0x0180_C200_0000L;

  /** Where spanning tree's BPDUs go (802.1D, 7.12.3). */
  private static final long BRIDGE_GROUP = LINK_LOCAL;

  record Station(int vlan, @AddressBits long mac) {}

  @State
  static class Location {
    int port;
  }

  /** Whether spanning tree's frames pass, so that other bridges see a loop through this one. */
  @Setting("false")
  abstract boolean forwardBpdus();

  @AggregateState(capacity = 65_536, timeout = "300s", refreshInterval = "1s")
  abstract SharedMap<Station, Location> macs();

  @OrphanPacketHandler
  void frame(Packet packet, Context context) {
    Ethernet ethernet = packet.ethernet();
    if (!Ethernet.isGroup(ethernet.src())) {
      learn(ethernet.vlan(), ethernet.src(), packet.inPort(), context);
    }
    long dst = ethernet.dst();
    if ((dst & ~0xF) == LINK_LOCAL && !(dst == BRIDGE_GROUP && forwardBpdus())) {
      packet.drop("link-local");
      return;
    }
    Location location =
        Ethernet.isGroup(dst) ? null : macs().get(new Station(ethernet.vlan(), dst));
    if (location == null) {
      packet.flood();
    } else if (location.port == packet.inPort()) {
      packet.drop("same-port");
    } else {
      packet.send(location.port);
    }
  }

  private void learn(int vlan, long mac, int port, Context context) {
    Station station = new Station(vlan, mac);
    Location location = macs().put(station);
    if (location == null) {
      context.count("table-full");
      return;
    }
    location.port = port;
    macs().refresh(station);
  }
}

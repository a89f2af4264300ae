package dev.nfork.internal.mtu;

import dev.nfork.internal.effects.Effects;
import dev.nfork.internal.effects.NewPackets;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.port.Mtus;
import dev.nfork.internal.reassembly.Wholes;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Holds what one core sends to the ports' MTUs, between transactions. A packet that has been routed
 * is {@linkplain Fitter fitted}; a bridge has no right to change or answer one, so there it is a
 * drop.
 */
public final class Egress {
  private static final int ETHERNET_BYTES = 14;
  private static final int TAG_BYTES = 4;

  private final Mtus mtus;
  private final long routedPorts;
  private final long innerPorts;
  private final @Nullable Wholes wholes;
  private final Fitter fitter;
  private final NewPackets newPackets;
  private final Effects effects;
  private final LongSupplier clock;

  /** Where those new packets start that {@link #fit} has made. */
  private int firstMade;

  /**
   * {@code routedPorts} has a bit for each port with an address, and {@code innerPorts} for each
   * that leads to another stage.
   */
  public Egress(
      Mtus mtus,
      long routedPorts,
      long innerPorts,
      @Nullable Wholes wholes,
      Fitter fitter,
      NewPackets newPackets,
      Effects effects,
      LongSupplier clock) {
    this.mtus = mtus;
    this.routedPorts = routedPorts;
    this.innerPorts = innerPorts;
    this.wholes = wholes;
    this.fitter = fitter;
    this.newPackets = newPackets;
    this.effects = effects;
    this.clock = clock;
  }

  /** The first position from {@code from} of a packet that is too long to send, or {@code to}. */
  public int nextOversize(PacketBuffer[] packets, int from, int to) {
    int least = mtus.least();
    for (int position = from; position < to; position++) {
      PacketBuffer packet = packets[position];
      if ((packet.length - ETHERNET_BYTES > least && narrowPorts(packet) != 0)
          || (wholes != null && wholes.toCutAgain(packet) != null)) {
        return position;
      }
    }
    return to;
  }

  /** Deals with such a packet. The caller transmits it, and then calls {@link #transmitRest}. */
  public void fit(PacketBuffer packet) {
    firstMade = newPackets.count();
    Wholes.Buffer joined = wholes == null ? null : wholes.toCutAgain(packet);
    long narrow = narrowPorts(packet);
    if ((joined != null && cutAgain(packet, joined)) || narrow == 0) {
      return;
    }
    if (packet.isIp()
        && Long.bitCount(packet.outPorts) == 1
        && ((narrow & routedPorts) != 0 || fitter.wasRouted(packet))) {
      fitter.fit(packet, ipMtu(packet), null, clock.getAsLong());
      effects.commit();
    } else if (packet.outPorts == narrow) {
      packet.markDropped("tx-oversize");
    } else {
      packet.outPorts &= ~narrow;
    }
  }

  /** Only its sender may make an IPv6 fragment shorter, so that one is told as for any packet. */
  private boolean cutAgain(PacketBuffer whole, Wholes.Buffer joined) {
    int mtu = Math.min(ipMtu(whole), joined.longestFragment());
    if (whole.isIpv6() && mtu < joined.longestFragment()) {
      return false;
    }
    int id = whole.isIpv4() ? whole.ip().identification() : joined.identification();
    fitter.fragment(whole, mtu, id, clock.getAsLong());
    return true;
  }

  /** The longest IP packet that all of a frame's ports carry inside its wrappers. */
  private int ipMtu(PacketBuffer packet) {
    int least = Mtus.NONE;
    for (long rest = packet.outPorts; rest != 0; rest &= rest - 1) {
      least = Math.min(least, mtus.of(Long.numberOfTrailingZeros(rest)));
    }
    return least - (packet.l3Offset() - ETHERNET_BYTES - TAG_BYTES * packet.ethernet().vlanCount());
  }

  /** Sends the later fragments, or the error, of the packet that was last fitted. */
  public void transmitRest() {
    // An error may itself be too long for the way back.
    fitNew(firstMade);
    newPackets.transmitFrom(firstMade);
  }

  /** Fits the new packets from an index on, before they are transmitted. */
  public void fitNew(int first) {
    int made = firstMade;
    for (int i = first; i < newPackets.count(); i++) {
      PacketBuffer packet = newPackets.get(i);
      if (narrowPorts(packet) != 0) {
        fit(packet);
        newPackets.countIfDropped(packet);
      }
    }
    firstMade = made;
  }

  /** Those of a packet's ports that it does not fit. VLAN tags do not count against an MTU. */
  private long narrowPorts(PacketBuffer packet) {
    if (packet.outPorts <= 0 || packet.isRunt()) {
      return 0;
    }
    int carried = packet.length - ETHERNET_BYTES - TAG_BYTES * packet.ethernet().vlanCount();
    long narrow = 0;
    for (long rest = packet.outPorts; rest != 0; rest &= rest - 1) {
      int port = Long.numberOfTrailingZeros(rest);
      narrow |= carried > mtus.of(port) ? 1L << port : 0;
    }
    // A later stage may yet make it shorter, but only the stage that routed it can answer for it.
    boolean isLeftToOthers =
        (narrow & innerPorts) != 0 && !(packet.isIp() && fitter.wasRouted(packet));
    return isLeftToOthers ? narrow & ~innerPorts : narrow;
  }
}

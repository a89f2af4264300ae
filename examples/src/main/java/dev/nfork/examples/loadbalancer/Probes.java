package dev.nfork.examples.loadbalancer;

import static dev.nfork.examples.loadbalancer.LoadBalancer.LAN;

import dev.nfork.Context;
import dev.nfork.Ip;
import dev.nfork.IpAddress;
import dev.nfork.Packet;
import dev.nfork.State;
import dev.nfork.Tcp;
import dev.nfork.state.SharedMap;
import dev.nfork.state.SharedVector;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Finds out which backends are healthy, by a TCP handshake or a ping, and says when that changes.
 */
final class Probes {
  private static final int PER_TICK = 32;
  private static final int SOURCE_PORT = 61_000;

  @State
  static class Health {
    /** The probes sent since the last good answer. */
    int unanswered;

    boolean isDown;
  }

  @State
  static class Round {
    /** The position of the backend whose turn it is to be probed. */
    int next;
  }

  private final SharedMap<IpAddress, Health> health;
  private final SharedVector<Round> round;
  private final int port;
  private final int misses;

  Probes(SharedMap<IpAddress, Health> health, SharedVector<Round> round, int port, int misses) {
    this.health = health;
    this.round = round;
    this.port = port;
    this.misses = misses;
  }

  /** Keeps what is known of these backends. A new one counts as healthy until it misses probes. */
  void forgetAllBut(List<IpAddress> backends) {
    for (var cursor = health.scan(); cursor.next(); ) {
      if (!backends.contains(cursor.key())) {
        cursor.remove();
      }
    }
    for (IpAddress backend : backends) {
      if (health.put(backend) == null) {
        throw new IllegalArgumentException("servers.capacity must cover the backends");
      }
    }
  }

  /** The backends to use. When none answers, the probes are the likelier fault, so all are. */
  List<Boolean> judge(List<IpAddress> backends, Context context) {
    List<Boolean> healthy = new ArrayList<>();
    boolean hasChanged = false;
    for (IpAddress address : backends) {
      Health backend = healthOf(address);
      boolean isUp = backend.unanswered < misses;
      healthy.add(isUp);
      if (backend.isDown == isUp) {
        backend.isDown = !isUp;
        hasChanged = true;
        context.alert(isUp ? "backend-up" : "backend-down").with("backend", address);
      }
    }
    if (healthy.contains(true)) {
      return List.copyOf(healthy);
    } else if (hasChanged) {
      context.alert("no-healthy-backend").with("backends", backends.size());
    }
    return backends.stream().map(_ -> true).toList();
  }

  /** An operator may have deleted its entry. */
  private Health healthOf(IpAddress backend) {
    return Objects.requireNonNull(health.put(backend));
  }

  /** Probes need an address on lan, so on captures every backend stays healthy. */
  void send(List<IpAddress> backends, Context context) {
    for (int sent = 0; sent < Math.min(backends.size(), PER_TICK); sent++) {
      int index = round.get(0).next % backends.size();
      IpAddress backend = backends.get(index);
      IpAddress own = context.address(LAN, backend);
      round.get(0).next = index + 1;
      if (own != null) {
        healthOf(backend).unanswered = Math.min(healthOf(backend).unanswered + 1, misses);
        int protocol = port != 0 ? Ip.TCP : own.isIpv4() ? Ip.ICMP : Ip.ICMPV6;
        Packet probe = context.newPacket(own, backend, protocol);
        probe.setSrcPort(SOURCE_PORT);
        if (probe.isTcp()) {
          probe.setDstPort(port);
          probe.tcp().setSequence((int) context.random());
          probe.tcp().setFlags(Tcp.SYN);
        }
        probe.send(LAN);
      }
    }
  }

  /** Returns whether an IP packet from lan is the answer to a probe. */
  boolean takeAnswer(Packet packet, Context context) {
    boolean mayAnswer = packet.hasPorts() && packet.dstPort() == SOURCE_PORT;
    Health backend = mayAnswer ? health.get(packet.ip().src()) : null;
    if (backend == null) {
      return false;
    }
    if (packet.isTcp() && packet.tcp().hasAny(Tcp.SYN)) {
      Packet reset = context.newPacket(packet.ip().dst(), packet.ip().src(), Ip.TCP);
      reset.setSrcPort(SOURCE_PORT);
      reset.setDstPort(packet.srcPort());
      reset.tcp().setSequence(packet.tcp().acknowledgment());
      reset.tcp().setFlags(Tcp.RST);
      reset.send(LAN);
      backend.unanswered = 0;
    } else if (packet.isIcmp() && packet.icmp().isEchoReply()) {
      backend.unanswered = 0;
    }
    return true;
  }
}

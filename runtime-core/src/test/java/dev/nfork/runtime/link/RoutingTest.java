package dev.nfork.runtime.link;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.Context;
import dev.nfork.IpAddress;
import dev.nfork.Packet;
import dev.nfork.Prefix;
import dev.nfork.internal.link.Routing;
import dev.nfork.internal.program.Declaration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

final class RoutingTest {
  static class Wire {
    void handle(Packet packet) {
      packet.send(1);
    }
  }

  static class Hop {
    static void count(Packet packet) {
      packet.ipv4().setTtl(packet.ipv4().ttl() - 1);
    }
  }

  static class Router extends Wire {
    @Override
    void handle(Packet packet) {
      Hop.count(packet);
      packet.send(1);
    }
  }

  static class SelfMadeRouter extends Router {
    @Override
    void handle(Packet packet) {
      packet.ethernet().setDst(0x0200_0000_0001L);
      super.handle(packet);
    }
  }

  static class Claimer {
    void start(Context context) {
      context.claim(1, Prefix.parse("192.0.2.0/24"));
    }
  }

  static class Overlay {
    void handle(Packet packet, IpAddress src, IpAddress dst) {
      packet.encapsulateFrameInUdp(src, 1, dst, 2, 0);
    }
  }

  private static Optional<String> warning(Class<?> type, String... ports) {
    return Routing.warning(Declaration.builder(type, "it", "").build(), 2, List.of(ports));
  }

  @Test
  void anNfThatRoutesIsToldWhichAddressesToGive() {
    assertThat(warning(Router.class, "lan", "wan").orElseThrow())
        .contains("it routes", "lan or wan", "--address lan=IP/LEN --address wan=IP/LEN");
    assertThat(warning(Router.class)).isEmpty();
    assertThat(warning(Claimer.class, "wan")).isPresent();
  }

  @Test
  void aTunnelOfFramesNeedsAnAddressOnOnePort() {
    assertThat(warning(Overlay.class, "lan", "wan").orElseThrow())
        .contains("it puts frames into a tunnel", "--address PORT=IP/LEN");
    assertThat(warning(Overlay.class, "lan")).isEmpty();
  }

  @Test
  void aWireIsNotNorOneThatWritesItsOwnMacs() {
    assertThat(warning(Wire.class, "lan")).isEmpty();
    assertThat(warning(SelfMadeRouter.class, "lan")).isEmpty();
  }
}

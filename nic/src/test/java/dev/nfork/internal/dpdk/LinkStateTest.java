package dev.nfork.internal.dpdk;

import static dev.nfork.internal.dpdk.Commands.shell;
import static dev.nfork.internal.dpdk.Core.awaitLink;
import static dev.nfork.internal.dpdk.Core.numbered;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nfork.internal.dpdk.Core.Arrival;
import dev.nfork.internal.port.PortStatus;
import dev.nfork.internal.port.PortStatus.State;
import dev.nfork.internal.text.UsageException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each scenario has a network namespace of its own. */
final class LinkStateTest {
  private static final long LEFT = 0b001;
  private static final long RIGHT = 0b010;
  private static final long NULL = 0b100;
  private static final byte[] FRAME = numbered(1, 60);

  @ParameterizedTest
  @ValueSource(strings = {"followsAnInterface", "asksADriver"})
  void inItsOwnNamespace(String scenario) throws Exception {
    Commands.requireDpdk();
    Commands.requireSuccess(
        "test -c /dev/net/tun && unshare --net ip link add type veth",
        "needs root, iproute2 and /dev/net/tun");
    Commands.inChildJvm(List.of("unshare", "--net"), LinkStateTest.class, scenario);
  }

  private static void makePair(int mtu) throws Exception {
    shell(
        """
        [ ! -d /proc/sys/net/ipv6 ] || echo 1 > /proc/sys/net/ipv6/conf/default/disable_ipv6
        ip link add left mtu %1$d type veth peer name right mtu %1$d
        ip link set left up
        ip link set right up
        """
            .formatted(mtu));
  }

  static void followsAnInterface() throws Exception {
    makePair(1500);
    shell("ip link property add dev left altname port");
    assertRefused(List.of("left", "port"), "left and port are one interface");
    try (DpdkPorts ports = Core.openPorts(1, "left", "right", "net_null0,no-rx=1")) {
      Core core = Core.of(ports, 0);
      assertRefused(List.of("xdp:port"), "port is in use", "" + ProcessHandle.current().pid());

      shell("ip link set right down");
      awaitLink(ports, 0, State.NO_CARRIER);
      awaitLink(ports, 1, State.DISABLED);
      assertThat(core.send(FRAME, LEFT | RIGHT).dropReason).isEqualTo("link-down");
      assertThat(core.send(FRAME, LEFT | NULL).outPorts).as("a flood").isEqualTo(NULL);

      shell("ip link set right name renamed up");
      assertCarries(ports, core);

      shell("ip link del left");
      awaitLink(ports, 0, State.DELETED);
      awaitLink(ports, 1, State.DELETED);
      assertThat(core.send(FRAME, LEFT).dropReason).isEqualTo("link-down");

      makePair(1400);
      Thread.sleep(3L * LinkWatch.POLL_MILLIS);
      assertThat(ports.status().getFirst().link().state())
          .as("too narrow")
          .isEqualTo(State.DELETED);
      shell("ip link set left mtu 1500; ip link set right mtu 1500");
      assertCarries(ports, core);
      assertThat(shell("ip -d link show right")).contains("promiscuity 1");
      assertRefused(List.of("right"), "right is in use");

      assertThat(
              ports.status().stream()
                  .map(port -> List.of(port.received(), port.sent(), port.refused())))
          .containsExactly(List.of(0L, 2L, 3L), List.of(2L, 0L, 1L), List.of(0L, 1L, 0L));
      assertThat(ports.status().getLast().link().changes()).isZero();
    }
    DeviceClaims.check(DeviceName.parseAll(List.of("left", "right")), 0);
  }

  private static void assertCarries(DpdkPorts ports, Core core) throws InterruptedException {
    awaitLink(ports, 0, State.UP);
    awaitLink(ports, 1, State.UP);
    core.send(FRAME, LEFT);
    assertThat(core.await(1)).containsExactly(Arrival.of(1, FRAME));
  }

  /** A PCI NIC is asked in the same way. */
  static void asksADriver() throws Exception {
    try (DpdkPorts ports = Core.openPorts(1, "net_tap0,iface=tap")) {
      Core core = Core.of(ports, 0);
      awaitLink(ports, 0, State.UP);
      shell("ip link set tap down");
      awaitLink(ports, 0, State.NO_CARRIER);
      assertThat(core.send(FRAME, LEFT).dropReason).isEqualTo(PortStatus.LINK_DOWN);
      shell("ip link set tap up");
      awaitLink(ports, 0, State.UP);
      assertThat(core.send(FRAME, LEFT).outPorts).isEqualTo(LEFT);
    }
  }

  @Test
  void aPciAddressIsClaimedHoweverItIsWritten() {
    Commands.requireDpdk();
    String domain = "%06x".formatted(0x80_0000 + ProcessHandle.current().pid());
    try (DeviceClaims _ = DeviceClaims.take(DeviceName.parseAll(List.of(domain + ":3b:00.1")), 0)) {
      assertRefused(List.of("00" + domain + ":3B:00.1,a=1"), "3b:00.1 is in use");
      DeviceClaims.take(DeviceName.parseAll(List.of(domain + ":3b:00.0")), 0).close();
    }
  }

  private static void assertRefused(List<String> devices, String... parts) {
    assertThatThrownBy(() -> DeviceClaims.take(DeviceName.parseAll(devices), 0).close())
        .isInstanceOf(UsageException.class)
        .hasMessageContainingAll(parts);
  }
}

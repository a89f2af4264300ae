package dev.nfork.internal.forward;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.IpAddress;
import dev.nfork.Prefix;
import dev.nfork.internal.packet.GuardedBuffer;
import dev.nfork.internal.port.Addresses;
import dev.nfork.testing.TestPacket;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class UnroutablesTest {
  @AutoClose private final GuardedBuffer buffer = new GuardedBuffer();

  private static Addresses.Own own(int port, String address, int length) {
    IpAddress parsed = IpAddress.parse(address);
    return new Addresses.Own(port, parsed, new Prefix(parsed, length));
  }

  @ParameterizedTest
  @CsvSource({
    "10.0.0.2, 192.0.2.0, for-the-port",
    "2001:db8::2, 2001:db8::1, for-the-port",
    "198.51.100.7, 10.0.1.255, not-routable",
    "10.0.1.255, 198.51.100.7, not-routable",
    "198.51.100.7, 10.0.0.255,",
    "10.0.0.2, 192.0.2.1,",
    "10.0.0.1, 198.51.100.7,",
    "2001:db8::2, 2001:db9::1,"
  })
  void thePortsAddressesAndBroadcastsCount(String src, String dst, @Nullable String reason) {
    List<Addresses.Own> owns =
        List.of(own(0, "10.0.0.1", 23), own(0, "2001:db8::1", 64), own(1, "192.0.2.0", 31));
    Unroutables unroutables = new Unroutables(new Addresses(owns, List.of()));

    assertThat(unroutables.reasonAgainst(buffer.load(TestPacket.udp(src, 1, dst, 2))))
        .isEqualTo(reason);
  }
}

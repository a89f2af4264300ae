package dev.nfork.examples.router;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.nfork.testing.NfTester;
import dev.nfork.testing.Outcome;
import dev.nfork.testing.TestPacket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class RouterTest {
  private static final String ROUTES =
      "10.0.0.0/8 a, 10.1.0.0/16\tb  192.0.2.9, 10.1.2.3 c, 2001:db8::/32 b fe80::1, 10.0.0.0/8 a";

  @AutoClose
  private final NfTester nf =
      NfTester.of(Router.class).ports("a", "b", "c").set("routes", ROUTES).start();

  private Outcome to(String dst) {
    return nf.receive("a", TestPacket.udp(dst.contains(":") ? "fd00::1" : "192.0.2.1", 1, dst, 2));
  }

  @ParameterizedTest
  @CsvSource({"10.0.0.1, a", "10.1.2.2, b", "10.1.2.3, c", "10.2.0.0, a", "2001:db8:7::1, b"})
  void theLongestPrefixWins(String dst, String port) {
    Outcome outcome = to(dst);
    assertThat(outcome.ports()).containsExactly(port);
    assertThat(outcome.packet().ttl()).isEqualTo(63);
  }

  @Test
  void aPacketWithNoRouteIsAnswered() {
    assertThat(to("11.0.0.1").dropReason()).isEqualTo("no-route");
    assertThat(to("2001:db9::1").dropReason()).isEqualTo("no-route");
    assertThat(nf.takeNewPackets())
        .extracting(error -> error.ports() + " " + error.packet().dstIp())
        .containsExactly("[a] 192.0.2.1", "[a] fd00::1");
  }

  @Test
  void aChangeReplacesAllTheRoutes() {
    nf.set("routes", "11.0.0.0/8 c");
    assertThat(to("11.0.0.1").ports()).containsExactly("c");
    assertThat(to("10.0.0.1").dropReason()).isEqualTo("no-route");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "12.0.0.0/8 | write PREFIX PORT [ROUTER]",
        "12.0.0.0/8 via 192.0.2.9 dev b | write PREFIX PORT [ROUTER]",
        "12.0.0.0/8 d | there is no port 'd'; the ports are a, b, c",
        "12.0.0.0/33 b | must be 0 to 32",
        "12.0.0.0/8 b 192.0.2 | '192.0.2'",
        "11.0.0.0/8 b | an earlier route has the same prefix"
      })
  void aBadRouteIsNamedAndTheOldOnesStay(String route, String reason) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> nf.set("routes", "11.0.0.0/8 c, " + route))
        .withMessageContainingAll("the route '" + route + "'", reason);
    assertThat(to("10.0.0.1").ports()).containsExactly("a");
  }
}

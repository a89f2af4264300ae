package dev.nfork;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.net.InetAddress;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class IpAddressTest {
  @ParameterizedTest
  @CsvSource({
    "0.0.0.0, 0.0.0.0",
    "' 255.255.255.254 ', 255.255.255.254",
    "::ffff:192.0.2.1, 192.0.2.1",
    "::, ::",
    "0:0:0:0:0:0:0:1, ::1",
    "1:0:0:0:0:0:0:0, 1::",
    "2001:0DB8:0:0:1:0:0:1, 2001:db8::1:0:0:1",
    "2001:0:0:1:0:0:0:1, 2001:0:0:1::1",
    "2001:db8::1:1:1:1:1, 2001:db8:0:1:1:1:1:1"
  })
  void printsTheCanonicalForm(String text, String canonical) {
    assertThat(IpAddress.parse(text)).hasToString(canonical).isEqualTo(IpAddress.parse(canonical));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "localhost",
        "10.1",
        "010.0.0.1",
        "10.0.0.256",
        "10.0.0.1:80",
        "10.0.0.0/8",
        "1::2::3",
        "fe80::1%1"
      })
  void refusesWhatIsNoAddress(String text) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> IpAddress.parse(text))
        .withMessageContaining("'" + text + "' is not an IP address");
  }

  @Test
  void aDottedQuadIsWhatTheJdkPrintsAsItWasWritten() {
    List<String> parts =
        List.of(
            "0", "7", "10", "199", "255", "255", "256", "00", "01", "", "-1", "1a", "4294967297");
    Random random = new Random(1);
    for (int i = 0; i < 5000; i++) {
      String text =
          random
              .ints(3 + random.nextInt(3), 0, random.nextBoolean() ? 6 : parts.size())
              .mapToObj(parts::get)
              .collect(Collectors.joining("."));
      if (isPrintedAsWritten(text)) {
        assertThat(IpAddress.parse(text)).hasToString(text);
      } else {
        refusesWhatIsNoAddress(text);
      }
    }
  }

  private static boolean isPrintedAsWritten(String text) {
    try {
      return InetAddress.ofLiteral(text).getHostAddress().equals(text);
    } catch (IllegalArgumentException _) {
      return false;
    }
  }

  @Test
  void onlyIpv4HasIpv4Bits() {
    assertThat(IpAddress.parse("192.0.2.1")).isEqualTo(IpAddress.ipv4(0xC000_0201));
    assertThat(IpAddress.ipv4(-2).ipv4Bits()).isEqualTo(-2);
    assertThatIllegalStateException().isThrownBy(IpAddress.parse("1::ffff:0:1")::ipv4Bits);
  }

  @Test
  void ordersAsUnsignedNumbers() {
    assertThat(
            Stream.of("::1", "10.0.0.1", "192.0.2.1", "::8000:0:0:0", "2001:db8::", "ff02::1")
                .map(IpAddress::parse))
        .isSorted();
  }
}

package dev.nfork;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PrefixTest {
  @ParameterizedTest
  @CsvSource({
    "10.1.2.3/8, 10.0.0.0/8",
    "10.1.2.3, 10.1.2.3/32",
    "10.1.2.3/0, 0.0.0.0/0",
    "2001:db8::1, 2001:db8::1/128",
    "2001:db8::ffff:0:0:1/65, 2001:db8:0:0:8000::/65",
    "2001:db8::1/0, ::/0"
  })
  void clearsHostBits(String text, String canonical) {
    assertThat(Prefix.parse(text)).hasToString(canonical);
  }

  @ParameterizedTest
  @CsvSource({
    "10.0.0.0/8, 10.255.255.255, true",
    "10.0.0.0/8, 11.0.0.0, false",
    "10.0.0.1, 10.0.0.0, false",
    "0.0.0.0/0, 255.255.255.255, true",
    "0.0.0.0/0, ::1, false",
    "::/0, ff02::1, true",
    "::/0, 10.0.0.1, false",
    "2001:db8::/64, 2001:db8::ffff:0:0:1, true",
    "2001:db8::/65, 2001:db8::ffff:0:0:1, false",
    "2001:db8::/64, 2001:db8:0:1::, false"
  })
  void holdsOnlyItsRange(String prefix, String address, boolean held) {
    assertThat(Prefix.parse(prefix).contains(IpAddress.parse(address))).isEqualTo(held);
  }

  @ParameterizedTest
  @ValueSource(strings = {"10.0.0.0/33", "::/129", "10.0.0.0/", "10.0.0.0/-1", "/8", "::/1/2"})
  void refusesWhatIsNoPrefix(String text) {
    assertThatIllegalArgumentException().isThrownBy(() -> Prefix.parse(text));
  }
}

package dev.nfork.internal.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class QuantitiesTest {
  @ParameterizedTest
  @CsvSource({
    "4096, 4096",
    "010, 10",
    "-3, -3",
    "1_000, 1000",
    "0x1B, 27",
    "1e3, 1000",
    "10 k, 10000",
    "1.5M, 1500000",
    "64KiB, 65536",
    "9223372036854775807, 9223372036854775807"
  })
  void readsWholeNumbers(String text, long value) {
    assertThat(Quantities.parseWhole(text)).isEqualTo(value);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "B", "1.5", "1,000", "10m", "0x", "9223372036854775808", "1e999", "ten"})
  void refusesWhatIsNotWhole(String text) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Quantities.parseWhole(text))
        .withMessageStartingWith("'" + text + "' is not a whole number");
  }

  @ParameterizedTest
  @CsvSource({"0.8, 0.8", ".5, 0.5", "-1e-3, -0.001", "2.5k, 2500"})
  void readsNumbers(String text, double value) {
    assertThat(Quantities.parseNumber(text)).isEqualTo(value);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0,8", "NaN", "Infinity", "1e999", "1d"})
  void refusesWhatIsNoFiniteNumber(String text) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Quantities.parseNumber(text))
        .withMessageContaining(text);
  }

  @ParameterizedTest
  @CsvSource({
    "0, 0",
    "0ms, 0",
    "0.1ns, 1",
    "100us, 100000",
    "100µs, 100000",
    "1.5s, 1500000000",
    "2 min, 120000000000",
    "1d, 86400000000000",
    "never, " + Quantities.FOREVER_NANOS,
    "1e99h, " + Quantities.FOREVER_NANOS
  })
  void readsDurations(String text, long nanos) {
    assertThat(Quantities.parseDuration(text)).hasNanos(nanos);
  }

  @ParameterizedTest
  @ValueSource(strings = {"5", "-1s", "s", "5 weeks", "1h30m"})
  void refusesWhatIsNoDuration(String text) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Quantities.parseDuration(text))
        .withMessageContaining(text);
  }
}

package dev.nfork.internal.structures;

import dev.nfork.internal.settings.Parameter;
import dev.nfork.internal.text.SettingType;
import java.time.Duration;

/** The parameters that several structures have. */
final class Parameters {
  static final String CAPACITY = ".capacity";
  static final String MAX_STALENESS = ".maxStaleness";
  static final String TIMEOUT = ".timeout";
  static final String REFRESH_INTERVAL = ".refreshInterval";

  private Parameters() {}

  static Parameter<Integer> capacity(String structure, int value, String what) {
    return new Parameter<>(
        structure + CAPACITY,
        SettingType.COUNT,
        Integer.toString(value),
        "The number of " + what + ".");
  }

  static Parameter<Duration> timeout(String structure, String value, String what) {
    return new Parameter<>(
            structure + TIMEOUT,
            SettingType.POSITIVE_DURATION,
            value,
            "How long " + what + " lives without a refresh.")
        .asLive();
  }

  static Parameter<Duration> refreshInterval(String structure, String value) {
    return new Parameter<>(
            structure + REFRESH_INTERVAL,
            SettingType.DURATION,
            value,
            "The least time between two refreshes that take effect.")
        .asLive();
  }
}

package dev.nfork;

/** An alert being raised. Each method adds a field and returns this alert. */
public interface Alert {
  /** Adds text. */
  Alert with(String field, String value);

  /** Adds a whole number. */
  Alert with(String field, long value);

  /** Adds a number. */
  Alert with(String field, double value);

  /** Adds an address. */
  Alert with(String field, IpAddress value);
}

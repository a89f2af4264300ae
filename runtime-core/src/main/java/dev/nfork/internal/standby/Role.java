package dev.nfork.internal.standby;

import java.util.Locale;

/** What a machine of a pair is doing. */
public enum Role {
  ACTIVE,
  STANDBY;

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}

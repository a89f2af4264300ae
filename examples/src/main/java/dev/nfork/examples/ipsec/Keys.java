package dev.nfork.examples.ipsec;

import dev.nfork.State;
import org.jspecify.annotations.Nullable;

/**
 * What the secret settings give. A key that is not set is null.
 *
 * @param startNanos tells this run from the one that saved its state
 */
record Keys(@Nullable Keying outbound, Inbound inbound, Inbound oldInbound, long startNanos) {
  /**
   * An inbound association.
   *
   * @param window names its replay window: the SPI, and above that how often its key has changed
   */
  record Inbound(@Nullable Keying keying, String text, long window) {
    long spi() {
      return window & 0xFFFF_FFFFL;
    }
  }

  /** The windows in use, which outlive a run as the keys do not. */
  @State
  static class Windows {
    long inbound;
    long oldInbound;
  }

  /** An SPI keeps its window, unless it gets another key while the NF runs. */
  static Inbound inbound(
      @Nullable Keying keying, String text, long spi, Windows windows, @Nullable Keys before) {
    boolean wasOld = (int) windows.inbound != (int) spi;
    long window = wasOld ? windows.oldInbound : windows.inbound;
    if ((int) window != (int) spi) {
      return new Inbound(keying, text, spi & 0xFFFF_FFFFL);
    }
    boolean hasNewKey =
        before != null && !Keying.areSame(text, (wasOld ? before.oldInbound : before.inbound).text);
    return new Inbound(keying, text, window + (hasNewKey ? 1L << 32 : 0));
  }
}

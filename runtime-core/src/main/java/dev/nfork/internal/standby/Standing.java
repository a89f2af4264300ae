package dev.nfork.internal.standby;

import dev.nfork.internal.report.Json;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One machine of a pair at one moment.
 *
 * @param lagNanos the age of the standby's state, which is what a failover now would lose
 * @param peer its role; null while there is no session
 * @param resynchronisations the snapshots that have been begun
 */
public record Standing(
    Role role,
    boolean isInSync,
    long lagNanos,
    @Nullable Role peer,
    long sentBytes,
    long receivedBytes,
    long resynchronisations) {
  public Map<String, Object> json() {
    return Json.object(
        "inSync", isInSync,
        "lagMillis", lagNanos / 1_000_000,
        "peer", peer == null ? "absent" : peer.label(),
        "sentBytes", sentBytes,
        "receivedBytes", receivedBytes,
        "resynchronisations", resynchronisations);
  }

  public String text() {
    if (isInSync) {
      return "The standby is in sync, %d ms behind.\n".formatted(lagNanos / 1_000_000);
    }
    return peer == null
        ? "No peer answers.\n"
        : peer == role
            ? "The peer is " + peer.label() + " too.\n"
            : "The standby is not in sync; if that lasts, the log says why.\n";
  }
}

package dev.nfork.testing;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What became of one packet. */
public final class Outcome {
  private final TestPacket packet;
  private final List<String> ports;
  private final @Nullable String dropReason;

  Outcome(TestPacket packet, List<String> ports, @Nullable String dropReason) {
    this.packet = packet;
    this.ports = List.copyOf(ports);
    this.dropReason = dropReason;
  }

  /** The packet as the handler left it. */
  public TestPacket packet() {
    return packet;
  }

  /**
   * The ports by which it left: none if it was dropped or is a fragment that waits, several if it
   * was flooded.
   */
  public List<String> ports() {
    return ports;
  }

  /** Why it was dropped, or null if it was not. */
  public @Nullable String dropReason() {
    return dropReason;
  }

  @Override
  public String toString() {
    return (dropReason == null ? "sent to " + ports : "dropped as " + dropReason) + ": " + packet;
  }
}

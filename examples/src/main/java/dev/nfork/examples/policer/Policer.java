package dev.nfork.examples.policer;

import dev.nfork.Context;
import dev.nfork.DefaultFor;
import dev.nfork.Field;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.PacketHandler;
import dev.nfork.PacketSet;
import dev.nfork.PacketSetState;
import dev.nfork.ReloadHandler;
import dev.nfork.Setting;
import dev.nfork.Traffic;
import java.time.Duration;

/** Limits the traffic from wan to each destination address, with a token bucket. */
@NetworkFunction(
    name = "policer",
    ports = {"lan", "wan"},
    unwrap = true)
@PacketSet(ports = "wan", fields = Field.DST_IP, capacity = 1 << 18)
@Traffic(settings = {"rate=1000G", "burst=1G"})
public abstract class Policer {
  static final int LAN = 0;
  static final int WAN = 1;

  /** Tokens are billionths of a byte, so a nanosecond adds exactly {@code rate} of them. */
  private static final long TOKENS_PER_BYTE = 1_000_000_000;

  private static final long MAX_BURST = 4_000_000_000L;

  /** A new one is full. */
  @PacketSetState
  static class Bucket {
    long missingTokens;
    long updatedNanos;
  }

  /** Bytes a second for each destination, counting whole frames. */
  @Setting(value = "12.5M", live = true)
  abstract long rate();

  /** The bytes that a destination may receive at once. */
  @Setting(value = "256KiB", live = true)
  abstract long burst();

  @ReloadHandler
  void check() {
    var _ = fillNanos(rate(), burst());
  }

  private static long fillNanos(long rate, long burst) {
    if (rate < 1 || rate > MAX_BURST * TOKENS_PER_BYTE || burst < 1 || burst > MAX_BURST) {
      throw new IllegalArgumentException("rate must be positive, and burst 1 to 4G");
    }
    return Math.ceilDiv(burst * TOKENS_PER_BYTE, rate);
  }

  /** A bucket may be forgotten only once it is full again. */
  @DefaultFor("packetSet.idleTimeout")
  static Duration untilFull(long rate, long burst) {
    return Duration.ofNanos(fillNanos(rate, burst)).plusSeconds(10);
  }

  @PacketHandler
  void police(Packet packet, Bucket bucket, Context context) {
    long size = burst() * TOKENS_PER_BYTE;
    // The burst may have been lowered since the last packet.
    bucket.missingTokens =
        Math.max(
            0, Math.min(bucket.missingTokens, size) - earned(context.now() - bucket.updatedNanos));
    bucket.updatedNanos = context.now();

    long missingAfter = bucket.missingTokens + packet.length() * TOKENS_PER_BYTE;
    if (missingAfter <= size) {
      bucket.missingTokens = missingAfter;
      packet.send(LAN);
    } else {
      packet.drop("over-rate");
    }
  }

  private long earned(long nanos) {
    long tokens = nanos * rate();
    return Math.multiplyHigh(nanos, rate()) == 0 && tokens >= 0 ? tokens : Long.MAX_VALUE;
  }

  @OrphanPacketHandler
  void unjudged(Packet packet) {
    if (packet.inPort() == WAN && packet.mayHideIp()) {
      packet.drop("unreadable");
    } else {
      packet.send(WAN - packet.inPort());
    }
  }
}

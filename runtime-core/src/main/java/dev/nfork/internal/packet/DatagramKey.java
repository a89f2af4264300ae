package dev.nfork.internal.packet;

import dev.nfork.Ip;
import dev.nfork.internal.hash.KeyedHash;

/** What the fragments of one datagram share (RFC 791, RFC 8200), with their port and VLANs. */
public final class DatagramKey {
  public static final int WORDS = 6;

  private DatagramKey() {}

  /** Fills in a fragment's key, and returns its hash. */
  public static long read(PacketBuffer fragment, long[] key, KeyedHash hash) {
    Ip ip = fragment.ip();
    key[0] = ip.src().high();
    key[1] = ip.src().low();
    key[2] = ip.dst().high();
    key[3] = ip.dst().low();
    key[4] = (long) fragment.vlans() << 32 | Integer.toUnsignedLong(ip.identification());
    key[5] = (long) fragment.port << 16 | (fragment.isIpv4() ? 0x100 | ip.protocol() : 0);
    return hash(key, hash);
  }

  public static long hash(long[] key, KeyedHash hash) {
    long hashed = 0;
    for (long word : key) {
      hashed = hash.of(hashed, word);
    }
    return hashed;
  }
}

package dev.nfork.internal.sets;

import dev.nfork.internal.hash.KeyedHash;
import dev.nfork.internal.packet.FlowHash;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.port.Toeplitz;
import dev.nfork.internal.port.Trail;
import dev.nfork.internal.rss.RssFields;

/**
 * Which core owns a packet. The answer is always computed here, from the set's key, so it holds on
 * every kind of port. Where NICs steer, it is the answer that they give, so few packets move.
 */
public final class Steering {
  /** Not secret, so that a capture is divided among the cores in the same way every time. */
  private static final KeyedHash FIXED = KeyedHash.fromSeed(0);

  private final int cores;
  private final boolean nicSteers;

  /** The kind of packet whose ports do not count, because not all of its datagram has them. */
  private final int portlessKind;

  private final long hashedBits;

  /** All ones if the NIC hashes the key's second side too. */
  private final long bothSides;

  // Toeplitz is linear, so the hash of a fold is that of its low byte XOR that of its high byte.
  private final byte[] hashOfLow = new byte[256];
  private final byte[] hashOfHigh = new byte[256];
  private final int[] queues = new int[Toeplitz.TABLE_ENTRIES];

  public Steering(int cores, RssFields rss, boolean followsFragments) {
    portlessKind = followsFragments ? 0 : PacketBuffer.FRAGMENT;
    this.cores = cores;
    nicSteers = rss != RssFields.NONE;
    hashedBits =
        rss == RssFields.ADDRESSES_AND_PORTS ? SetKey.SIDE_BITS : SetKey.SIDE_BITS & ~0xFFFFL;
    bothSides = rss == RssFields.ONE_ADDRESS ? 0 : -1;
    byte[] key = Toeplitz.symmetricKey(Long.BYTES);
    for (int i = 0; i < hashOfLow.length; i++) {
      hashOfLow[i] = (byte) Toeplitz.hash(key, new byte[] {0, (byte) i});
      hashOfHigh[i] = (byte) Toeplitz.hash(key, new byte[] {(byte) i, 0});
    }
    for (int entry = 0; entry < queues.length; entry++) {
      queues[entry] = Toeplitz.queueOf(entry, cores);
    }
  }

  /** The core that must handle a packet that {@code receiver} has received and classified. */
  public int ownerOf(PacketBuffer packet, SetKey key, int receiver) {
    if (key.isOrphan()) {
      return nicSteers || (packet.trail & Trail.PASSED) != 0
          ? receiver
          : (int) KeyedHash.reduce(FlowHash.of(packet, portlessKind), cores);
    }
    return ownerOf(key);
  }

  int ownerOf(SetKey key) {
    return nicSteers ? nicQueueOf(key) : (int) KeyedHash.reduce(key.hash(FIXED), cores);
  }

  private int nicQueueOf(SetKey key) {
    long fold = (key.first ^ (key.second & bothSides)) & hashedBits;
    if ((key.meta & SetKey.IPV6) != 0) {
      fold ^= key.wide[0] ^ (key.wide[1] & bothSides) ^ (key.wide[2] & (bothSides | -1L << 32));
    }
    fold ^= fold >>> 32;
    fold ^= fold >>> 16;
    int hash = hashOfLow[(int) fold & 0xFF] ^ hashOfHigh[(int) (fold >>> 8) & 0xFF];
    return queues[hash & (Toeplitz.TABLE_ENTRIES - 1)];
  }

  /** One core for all the fragments of a datagram. */
  public int gathererOf(PacketBuffer fragment) {
    return (int) KeyedHash.reduce(FlowHash.of(fragment, PacketBuffer.FRAGMENT), cores);
  }
}

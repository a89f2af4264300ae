package dev.nfork.internal.dpdk;

import dev.nfork.internal.port.Toeplitz;
import dev.nfork.internal.rss.RssFields;

/**
 * What to ask of a NIC's receive-side scaling.
 *
 * @param types the kinds of packet to hash, as {@code rss_hf}; 0 for no RSS
 * @param exact whether a NIC that does as it is asked picks the queue that the runtime would
 */
record RssPlan(long types, int keyBytes, int tableEntries, boolean exact) {
  static final long IPV4 = 1L << 2;
  static final long FRAG_IPV4 = 1L << 3;
  static final long IPV4_TCP = 1L << 4;
  static final long IPV4_UDP = 1L << 5;
  static final long IPV4_OTHER = 1L << 7;
  static final long IPV6 = 1L << 8;
  static final long FRAG_IPV6 = 1L << 9;
  static final long IPV6_TCP = 1L << 10;
  static final long IPV6_UDP = 1L << 11;
  static final long IPV6_OTHER = 1L << 13;

  static final long SOURCE_ONLY = 1L << 63;
  static final long DESTINATION_ONLY = 1L << 62;

  static final long ADDRESS_TYPES = IPV4 | FRAG_IPV4 | IPV4_OTHER | IPV6 | FRAG_IPV6 | IPV6_OTHER;
  static final long PORT_TYPES = IPV4_TCP | IPV4_UDP | IPV6_TCP | IPV6_UDP;

  static final RssPlan OFF = new RssPlan(0, 0, 0, false);

  /** Two IPv6 addresses, two ports and the hash's own width. */
  private static final int MIN_KEY_BYTES = 40;

  /** What a device advertises. */
  record Offer(long types, int keyBytes, int tableEntries) {}

  /**
   * When the runtime wants no particular fields, the NIC hashes addresses. That shares out the work
   * of receiving, and keeps a flow's fragments in order with the rest of it.
   */
  static RssPlan choose(RssFields wanted, Offer offer, int queues, int cores) {
    boolean ports = wanted == RssFields.ADDRESSES_AND_PORTS;
    long types = offer.types() & (ports ? ADDRESS_TYPES | PORT_TYPES : ADDRESS_TYPES);
    if (queues == 1 || types == 0) {
      return OFF;
    }
    // Before 23.11 a driver need not state its key's size, which is then the usual one.
    int keyBytes = offer.keyBytes() == 0 ? MIN_KEY_BYTES : offer.keyBytes();
    boolean exact =
        wanted != RssFields.NONE
            && queues == cores
            && keyBytes >= MIN_KEY_BYTES
            && offer.tableEntries() >= Toeplitz.TABLE_ENTRIES
            && Integer.bitCount(offer.tableEntries()) == 1
            && covers(types, ports);
    return new RssPlan(types, keyBytes, offer.tableEntries(), exact);
  }

  /** This plan, with a bit that narrows the hash to one address. */
  RssPlan narrowed(long only) {
    return new RssPlan(types | only, keyBytes, tableEntries, exact);
  }

  /** Whether a NIC's own account of its settings shows that it took ours. */
  boolean isConfirmedBy(long actualTypes, boolean sameKey, boolean sameTable) {
    return exact
        && sameKey
        && sameTable
        && ((actualTypes ^ types) & (PORT_TYPES | SOURCE_ONLY | DESTINATION_ONLY)) == 0
        && covers(actualTypes, (types & PORT_TYPES) != 0);
  }

  /** The plain IP types take in every packet that no narrower type does. */
  private static boolean covers(long types, boolean ports) {
    if (!ports) {
      return has(types, IPV4 | IPV6);
    }
    return has(types, PORT_TYPES)
        && (has(types, IPV4) || has(types, FRAG_IPV4 | IPV4_OTHER))
        && (has(types, IPV6) || has(types, FRAG_IPV6 | IPV6_OTHER));
  }

  private static boolean has(long types, long all) {
    return (types & all) == all;
  }
}

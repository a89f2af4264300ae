package dev.nfork.internal.rss;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** What a NIC's RSS can do, as its driver in DPDK 22.11 has it. */
public enum Nic {
  E810("e810", "Intel E810", "net_ice", 52, 512, OneAddress.BY_FLOW_RULE),
  X710("x710", "Intel X710", "net_i40e", 52, 512, OneAddress.BY_FLOW_RULE),
  I82599("82599", "Intel 82599", "net_ixgbe", 40, 128, OneAddress.NEVER),
  CONNECTX_5("connectx-5", "NVIDIA ConnectX-5", "mlx5_pci", 40, 512, OneAddress.BY_HASH_TYPE),
  VIRTIO("virtio", "virtio", "net_virtio", 40, 128, OneAddress.NEVER),
  ENA("ena", "Amazon ENA", "net_ena", 40, 128, OneAddress.NEVER);

  /** How a NIC is made to hash a single address. */
  public enum OneAddress {
    NEVER,
    /** A bit of {@code rss_hf}. */
    BY_HASH_TYPE,
    /** An RSS action of {@code rte_flow}. */
    BY_FLOW_RULE
  }

  public final String id;
  public final String title;
  public final int keyBytes;
  public final int tableEntries;
  public final OneAddress oneAddress;
  private final String driver;

  Nic(
      String id,
      String title,
      String driver,
      int keyBytes,
      int tableEntries,
      OneAddress oneAddress) {
    this.id = id;
    this.title = title;
    this.driver = driver;
    this.keyBytes = keyBytes;
    this.tableEntries = tableEntries;
    this.oneAddress = oneAddress;
  }

  public static List<String> ids() {
    return Stream.of(values()).map(nic -> nic.id).toList();
  }

  /** By model or by driver, in any case and with or without punctuation. */
  public static Optional<Nic> named(String name) {
    String wanted = plain(name);
    return Stream.of(values())
        .filter(
            nic ->
                List.of(
                            plain(nic.id),
                            plain(nic.driver),
                            plain(nic.driver.replaceAll("net_|_pci", "")))
                        .contains(wanted)
                    || (nic == CONNECTX_5 && wanted.equals("cx5")))
        .findFirst();
  }

  private static String plain(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]", "");
  }

  /** What this NIC will hash for an NF: all that it needs, or nothing. */
  public RssFields grants(RssNeed need) {
    return need.fields() == RssFields.ONE_ADDRESS && oneAddress == OneAddress.NEVER
        ? RssFields.NONE
        : need.fields();
  }
}

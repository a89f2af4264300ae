package dev.nfork.internal.dpdk;

import dev.nfork.internal.text.UsageException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A device as the user named it.
 *
 * @param port the index of the port that it serves
 * @param arguments for its driver, each after a comma
 */
record DeviceName(int port, Kind kind, String name, String arguments) {
  enum Kind {
    /** Through AF_PACKET. */
    INTERFACE,
    /** An interface, through AF_XDP. */
    XDP,
    PCI,
    VIRTUAL
  }

  private static final String XDP_PREFIX = "xdp:";
  private static final Pattern PCI_ADDRESS =
      Pattern.compile("(\\p{XDigit}{4,8}:)?\\p{XDigit}{2}:\\p{XDigit}{2}\\.[0-7]");
  private static final Pattern VIRTUAL_NAME = Pattern.compile("(net_|virtio_user)\\w*");
  private static final Pattern INTERFACE_NAME = Pattern.compile("[!-~&&[^,/:=\\[\\]]]{1,15}");
  private static final Pattern INTERFACE_ARGUMENT = Pattern.compile(",iface=([^,]+)");

  /** Leaves out the ports that have no device. */
  static List<DeviceName> parseAll(List<String> devices) {
    List<DeviceName> names = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    for (int port = 0; port < devices.size(); port++) {
      if (!devices.get(port).isEmpty()) {
        DeviceName device = parse(port, devices.get(port));
        if (!seen.add(device.name)) {
          throw new UsageException(
              device.name + " is given for two ports. Give each port a device of its own.");
        }
        names.add(device);
      }
    }
    return names;
  }

  private static DeviceName parse(int port, String text) {
    String name = text.split(",", 2)[0];
    String arguments = text.substring(name.length());
    if (PCI_ADDRESS.matcher(name).matches()) {
      String domain = name.indexOf(':') == name.lastIndexOf(':') ? "0000:" : "";
      return new DeviceName(port, Kind.PCI, domain + name.toLowerCase(Locale.ROOT), arguments);
    } else if (name.startsWith("net_af_packet")) {
      throw new UsageException(
          "Left to itself, net_af_packet reassembles fragments and reorders flows. Give the"
              + " interface's name instead, as in `--dev lan=veth0`.");
    } else if (VIRTUAL_NAME.matcher(name).matches()) {
      return new DeviceName(port, Kind.VIRTUAL, name, arguments);
    } else if (name.startsWith(XDP_PREFIX)
        && INTERFACE_NAME.matcher(name.substring(XDP_PREFIX.length())).matches()) {
      return new DeviceName(port, Kind.XDP, name.substring(XDP_PREFIX.length()), arguments);
    } else if (INTERFACE_NAME.matcher(text).matches()) {
      return new DeviceName(port, Kind.INTERFACE, name, "");
    }
    throw new UsageException(
        "'"
            + text
            + "' is not a device. Give a Linux interface (veth0), a PCI address (0000:3b:00.0) or"
            + " a DPDK virtual device (net_null0).");
  }

  /** The name under which DPDK knows it. */
  String dpdkName() {
    return kind == Kind.XDP ? "net_af_xdp" + port : name;
  }

  /** Whether both are functions of one PCI device. */
  boolean isOnCardOf(DeviceName other) {
    return kind == Kind.PCI
        && other.kind == Kind.PCI
        && other.name.startsWith(name.substring(0, name.length() - 1));
  }

  /** The kernel's interface that it uses and did not make; empty if there is none. */
  String interfaceName() {
    if (kind == Kind.INTERFACE || kind == Kind.XDP) {
      return name;
    }
    Matcher given = INTERFACE_ARGUMENT.matcher(arguments);
    return (mayBeXdp() || name.startsWith("net_pcap")) && given.find() ? given.group(1) : "";
  }

  /** Whether only the CPU touches its buffers, so that they may straddle pages. */
  boolean needsNoDma() {
    return kind == Kind.INTERFACE || name.startsWith("net_null") || name.startsWith("net_ring");
  }

  /** Whether the kernel would move a flow from one of its receive queues to another. */
  boolean needsOneQueue() {
    return kind == Kind.XDP || name.startsWith("net_tap");
  }

  /** Whether it holds no buffer once it has stopped, so that one in use then has been lost. */
  boolean keepsNoBuffers() {
    return kind == Kind.INTERFACE || name.startsWith("net_null");
  }

  /** Whether another process can have it open too. */
  boolean canBeShared() {
    return kind == Kind.INTERFACE || name.startsWith("net_null");
  }

  boolean mayBeXdp() {
    return dpdkName().startsWith("net_af_xdp");
  }
}

package dev.nfork.internal.bench;

import org.openjdk.jmh.annotations.Param;

/** Shipped NFs, and the same logic on tables without transactions. */
public class WholeNfs extends PerPacket {
  @Param({
    "mac-swap",
    "firewall",
    "policer",
    "load-balancer",
    "bridge",
    "bridge-unsynchronised",
    "bridge-concurrent",
    "nat",
    "nat-unsynchronised",
    "nat-concurrent"
  })
  public String nf = "";

  @Param("4096")
  public int flows;

  @Override
  Rig newRig() {
    String[] words = nf.split("-(?=unsynchronised|concurrent)", -1);
    return words.length == 1
        ? new Rig(nf, flows, 0, 1)
        : new Rig("plain-" + words[0], flows, 0, 1, "tables=" + words[1], "flows=" + flows);
  }
}

package dev.nfork.internal.bench;

import org.openjdk.jmh.annotations.Param;

/** The paper's Figure 6: one shared element per packet. */
public class Transactions extends PerPacket {
  @Param({"read", "write"})
  public String access = "";

  @Param({"0", "0.99"})
  public double zipf;

  @Param({"1", "32"})
  public int batch;

  @Override
  Rig newRig() {
    return new Rig("dummy", 10_000, zipf, batch, "access=" + access);
  }
}

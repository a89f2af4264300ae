package dev.nfork;

/** An IPv6 header (RFC 8200). */
public interface Ipv6 extends Ip {
  /** The 20-bit flow label. */
  int flowLabel();

  /** Sets the flow label. */
  void setFlowLabel(int label);
}

package dev.nfork.internal.packet;

import dev.nfork.Arp;
import dev.nfork.IpAddress;

/** A frame's ARP message. */
final class ArpMessage implements Arp {
  static final int BYTES = 28;

  /** The first six bytes: both address types, and both address lengths. */
  static final long IPV4_OVER_ETHERNET = 0x0001_0800_06_04L;

  private static final int OPERATION = 6;
  private static final int SENDER = 8;
  private static final int TARGET = 18;
  private static final int MAC_BYTES = 6;

  private final UndoableFrame frame;

  ArpMessage(UndoableFrame frame) {
    this.frame = frame;
  }

  @Override
  public int operation() {
    return frame.uint16(at(OPERATION));
  }

  @Override
  public long senderMac() {
    return frame.mac(at(SENDER));
  }

  @Override
  public IpAddress senderIp() {
    return IpAddress.ipv4(frame.int32(at(SENDER + MAC_BYTES)));
  }

  @Override
  public long targetMac() {
    return frame.mac(at(TARGET));
  }

  @Override
  public IpAddress targetIp() {
    return IpAddress.ipv4(frame.int32(at(TARGET + MAC_BYTES)));
  }

  @Override
  public void setOperation(int operation) {
    frame.put16(at(OPERATION), Misuse.checkField(operation, 0xFFFF, "an ARP operation"));
  }

  @Override
  public void setSender(long mac, IpAddress ip) {
    set(SENDER, mac, ip.ipv4Bits());
  }

  @Override
  public void setTarget(long mac, IpAddress ip) {
    set(TARGET, mac, ip.ipv4Bits());
  }

  private void set(int field, long mac, int ip) {
    frame.putMac(at(field), mac);
    frame.put32(at(field + MAC_BYTES), ip);
  }

  private int at(int field) {
    frame.require(ParsedFrame.ARP);
    return frame.l3Offset + field;
  }
}

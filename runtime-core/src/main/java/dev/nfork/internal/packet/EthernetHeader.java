package dev.nfork.internal.packet;

import dev.nfork.Ethernet;

/** A frame's Ethernet header and VLAN tags. */
final class EthernetHeader implements Ethernet {
  static final int TYPE = 12;
  static final int BYTES = 14;
  static final int TAG_BYTES = 4;
  static final int MAX_VLAN = 0xFFF;

  /** The greatest IEEE 802.3 length. */
  static final int MAX_LENGTH = 1500;

  private static final int DST = 0;
  private static final int SRC = 6;
  private static final int CUSTOMER_TAG = 0x8100;
  private static final int SERVICE_TAG = 0x88A8;

  /** What switches used for the outer tag before 802.1ad. */
  private static final int LEGACY_SERVICE_TAG = 0x9100;

  private final UndoableFrame frame;

  EthernetHeader(UndoableFrame frame) {
    this.frame = frame;
  }

  static boolean isTag(int etherType) {
    return etherType == CUSTOMER_TAG || etherType == SERVICE_TAG || etherType == LEGACY_SERVICE_TAG;
  }

  @Override
  public long src() {
    requireHeader();
    return frame.int64(SRC) >>> 16;
  }

  @Override
  public long dst() {
    requireHeader();
    return frame.int64(DST) >>> 16;
  }

  @Override
  public void setSrc(long mac) {
    requireHeader();
    frame.putMac(SRC, mac);
  }

  @Override
  public void setDst(long mac) {
    requireHeader();
    frame.putMac(DST, mac);
  }

  @Override
  public int etherType() {
    return frame.etherType;
  }

  @Override
  public int vlanCount() {
    requireHeader();
    return (frame.tagsEnd() - BYTES) / TAG_BYTES;
  }

  @Override
  public int vlan() {
    return frame.vlans >>> 12;
  }

  @Override
  public int innerVlan() {
    return frame.vlans & MAX_VLAN;
  }

  @Override
  public void setVlan(int id) {
    requireTag();
    frame.put16(BYTES, (frame.uint16(BYTES) & ~MAX_VLAN) | checkId(id));
    frame.vlans = id << 12 | innerVlan();
  }

  @Override
  public void pushVlan(int id) {
    int tag = (vlanCount() == 0 ? CUSTOMER_TAG : SERVICE_TAG) << 16 | checkId(id);
    long dst = dst();
    long src = src();
    frame.extendFront(TAG_BYTES);
    frame.put32(TYPE, tag);
    rewriteAddresses(dst, src);
  }

  @Override
  public void popVlan() {
    requireTag();
    long dst = dst();
    long src = src();
    frame.cutFront(TAG_BYTES);
    rewriteAddresses(dst, src);
  }

  void requireHeader() {
    if (frame.isRunt()) {
      throw Misuse.missing("Ethernet header", "length()");
    }
  }

  private void requireTag() {
    if (vlanCount() == 0) {
      throw Misuse.missing("VLAN tag", "vlanCount()");
    }
  }

  private void rewriteAddresses(long dst, long src) {
    frame.putMac(DST, dst);
    frame.putMac(SRC, src);
    frame.parse();
  }

  private static int checkId(int id) {
    return Misuse.checkField(id, MAX_VLAN, "a VLAN id");
  }
}

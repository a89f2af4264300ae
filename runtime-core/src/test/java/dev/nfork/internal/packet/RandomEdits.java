package dev.nfork.internal.packet;

import dev.nfork.ByteView;
import dev.nfork.Bytes;
import dev.nfork.Ip;
import dev.nfork.IpAddress;
import dev.nfork.Packet;
import java.util.Random;

/** Calls a packet's setters at random. */
final class RandomEdits {
  private final Random random;

  RandomEdits(Random random) {
    this.random = random;
  }

  /** An edit that suits an IP packet and must keep its checksums right. */
  void fitting(Packet packet) {
    switch (random.nextInt(12)) {
      case 0 -> packet.ip().setSrc(address(packet));
      case 1 -> packet.ip().setDst(address(packet));
      case 2 -> packet.ip().setTtl(bits(8));
      case 3 -> packet.ip().setTrafficClass(bits(8));
      case 4 -> packet.setSrcPort(bits(16));
      case 5 -> packet.setDstPort(bits(16));
      case 6 -> packet.resizePayload(random.nextInt(200));
      case 7 -> editEthernet(packet);
      case 8 -> editTransport(packet);
      case 9 -> packet.updateChecksums();
      default -> write(packet.payload(), packet);
    }
  }

  /** Any edit, which the packet may refuse. */
  void any(Packet packet) {
    switch (random.nextInt(20)) {
      case 10 ->
          packet.encapsulate(
              IpAddress.ipv4(bits(32)),
              IpAddress.ipv4(bits(32)),
              random.nextBoolean() ? Ip.GRE : bits(5),
              size());
      case 11 -> packet.encapsulate(new IpAddress(1, 2), new IpAddress(3, 4), bits(6), size());
      case 12 -> packet.decapsulate(random.nextBoolean() ? 0 : size());
      case 13 -> {
        packet.quote().setSrc(address(packet), bits(16));
        packet.quote().setDst(address(packet), bits(16));
      }
      case 14, 15 -> overlay(packet);
      case 0 -> packet.growFront(size());
      case 1 -> packet.shrinkFront(size());
      case 2 -> packet.growBack(size());
      case 3 -> packet.shrinkBack(size());
      case 4 -> packet.resizePayload(size());
      case 5 -> write(packet.bytes(), packet);
      case 6 -> packet.bytes().setUint8(random.nextInt(80), bits(8));
      case 7 -> packet.payload().setLong(size(), random.nextLong());
      case 8 -> editRareHeader(packet);
      case 9 -> packet.send(random.nextInt(-1, 5));
      default -> fitting(packet);
    }
  }

  private void overlay(Packet packet) {
    IpAddress end = random.nextBoolean() ? IpAddress.ipv4(bits(32)) : new IpAddress(1, bits(32));
    switch (random.nextInt(5)) {
      case 0 -> packet.encapsulateInUdp(end, bits(16), end, bits(16), size());
      case 1 -> packet.encapsulateFrame(end, end, bits(6), size());
      case 2 -> packet.encapsulateFrameInUdp(end, bits(16), end, bits(16), size());
      case 3 -> packet.decapsulateFromUdp(size());
      default -> packet.decapsulateFrame(size());
    }
  }

  private void editRareHeader(Packet packet) {
    if (packet.isArp()) {
      packet.arp().setSender(random.nextLong(), IpAddress.ipv4(bits(32)));
      packet.arp().setTarget(random.nextLong(), IpAddress.ipv4(bits(32)));
    } else if (packet.isIcmp()) {
      packet.icmp().setType(bits(8));
    } else {
      packet.ipv6().setFlowLabel(bits(20));
    }
  }

  private void editEthernet(Packet packet) {
    packet.ethernet().setSrc(random.nextLong());
    packet.ethernet().setDst(random.nextLong());
    int tags = packet.ethernet().vlanCount();
    if (tags == 0 || (tags == 1 && random.nextBoolean())) {
      packet.ethernet().pushVlan(bits(12));
    } else {
      packet.ethernet().setVlan(bits(12));
      packet.ethernet().popVlan();
    }
  }

  private void editTransport(Packet packet) {
    if (packet.isTcp()) {
      packet.tcp().setFlags(bits(8));
      packet.tcp().setSequence(bits(32));
      packet.tcp().setAcknowledgment(bits(32));
      packet.tcp().setWindow(bits(16));
      write(packet.tcp().options(), packet);
    } else if (packet.isIcmp()) {
      packet.icmp().setType((packet.isIpv4() ? 0 : 129) + (bits(1) * (packet.isIpv4() ? 8 : -1)));
      packet.icmp().setCode(bits(8));
      packet.icmp().setRestOfHeader(bits(32));
    }
  }

  private ByteView perhapsSliced(ByteView view) {
    int index = random.nextInt(view.length() + 1);
    return random.nextBoolean()
        ? view
        : view.slice(index, random.nextInt(view.length() - index + 1));
  }

  private void write(ByteView whole, Packet packet) {
    ByteView view = perhapsSliced(whole);
    int index = random.nextInt(view.length() + 1);
    int room = view.length() - index;
    int choice = random.nextInt(6);
    if (choice == 0 && room >= 8) {
      view.setLong(index, random.nextLong());
    } else if (choice == 1 && room >= 4) {
      view.setInt(index, bits(32));
    } else if (choice == 2 && room >= 2) {
      view.setUint16(index, bits(32));
    } else if (choice == 3 && room >= 1) {
      view.setUint8(index, bits(32));
    } else {
      ByteView source = perhapsSliced(choice == 4 ? packet.bytes() : someBytes());
      int length = random.nextInt(Math.min(room, source.length()) + 1);
      view.copyFrom(index, source, random.nextInt(source.length() - length + 1), length);
    }
  }

  private Bytes someBytes() {
    Bytes bytes = new Bytes(8);
    bytes.setLength(8);
    bytes.setLong(0, random.nextLong());
    return bytes;
  }

  private IpAddress address(Packet packet) {
    return packet.isIpv4()
        ? IpAddress.ipv4(bits(32))
        : new IpAddress(random.nextLong(), random.nextLong());
  }

  /** Often all zeros or all ones, where one's complement sums go wrong. */
  private int bits(int count) {
    int value = random.nextInt(3) == 0 ? -random.nextInt(2) : random.nextInt();
    return value >>> (Integer.SIZE - count);
  }

  private int size() {
    return switch (random.nextInt(8)) {
      case 0 -> random.nextInt();
      case 1 -> random.nextInt(2100);
      case 2 -> Integer.MAX_VALUE - random.nextInt(9);
      default -> random.nextInt(-1, 70);
    };
  }
}

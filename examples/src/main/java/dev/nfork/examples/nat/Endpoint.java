package dev.nfork.examples.nat;

import dev.nfork.IpAddress;

/** An IPv4 address and a port, or the id of an echo. */
record Endpoint(int address, char port, byte protocol) {
  static Endpoint of(int address, int port, int protocol) {
    return new Endpoint(address, (char) port, (byte) protocol);
  }

  IpAddress ip() {
    return IpAddress.ipv4(address);
  }
}

package dev.nfork.runtime.keys;

import dev.nfork.AggregateState;
import dev.nfork.ByteView;
import dev.nfork.Context;
import dev.nfork.InitHandler;
import dev.nfork.MaxLength;
import dev.nfork.NetworkFunction;
import dev.nfork.OnExpiry;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.Protocol;
import dev.nfork.Setting;
import dev.nfork.State;
import dev.nfork.Traffic;
import dev.nfork.state.SharedMap;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** Drops DNS queries for the names in a list and below them, and counts the others by name. */
@NetworkFunction(
    name = "test-blocklist",
    ports = {"lan", "wan"})
@Traffic(
    protocol = Protocol.UDP,
    serverPort = 53,
    messages = {
      "> id\1\0\0\1\0\0\0\0\0\0\10{flow}\7Example\3org\0\0\1\0\1",
      "> id\1\0\0\1\0\0\0\0\0\0\3www\3ADS\7example\0\0\1\0\1"
    },
    settings = "names=ads.example,b\u00fccher.example")
abstract class Blocklist {
  static final int QUESTION = 12;

  record Name(@MaxLength(value = 255, ignoreCase = true) ByteView labels) {}

  record Rule(@MaxLength(value = 253, ignoreCase = true) String name) {}

  @State
  static class Count {
    long queries;
  }

  @Setting("")
  abstract List<String> names();

  @AggregateState(capacity = 1000)
  abstract SharedMap<Name, Count> blocked();

  @AggregateState(capacity = 1000)
  abstract SharedMap<Rule, Count> rules();

  @AggregateState(capacity = 4096, timeout = "60s")
  abstract SharedMap<Name, Count> asked();

  @InitHandler
  void load() {
    for (String name : names()) {
      rules().put(new Rule(name));
      blocked().put(new Name(ByteView.of(labelsOf(name))));
    }
  }

  /** Each dot becomes the length of the label after it (RFC 1035, 3.1). */
  static byte[] labelsOf(String name) {
    byte[] labels = ("." + name).getBytes(StandardCharsets.UTF_8);
    for (int at = labels.length - 1, end = labels.length; at >= 0; at--) {
      if (labels[at] == '.') {
        labels[at] = (byte) (end - at - 1);
        end = at;
      }
    }
    return labels;
  }

  @OrphanPacketHandler
  void query(Packet packet) {
    ByteView dns = packet.payload();
    int end = QUESTION;
    while (dns.getUint8(end) != 0) {
      end += 1 + dns.getUint8(end);
    }
    for (int at = QUESTION; at < end; at += 1 + dns.getUint8(at)) {
      if (blocked().get(new Name(dns.slice(at, end - at))) != null) {
        packet.drop("blocked");
        return;
      }
    }
    Count count = asked().put(new Name(dns.slice(QUESTION, end - QUESTION)));
    if (count == null) {
      packet.drop("not-counted");
      return;
    }
    count.queries++;
    packet.send(1);
  }

  @OnExpiry("asked")
  void forget(Name name, Context context) {
    context.count("forgotten-bytes", name.labels().length());
  }
}

package dev.nfork.examples;

import dev.nfork.testing.NfTester;
import dev.nfork.testing.Outcome;
import dev.nfork.testing.TestPacket;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;

/** NFs in testers of their own, with the test as the cables between them. */
final class Cabled implements AutoCloseable {
  private record Hop(int stage, String port, TestPacket packet) {}

  /** What has left the row, as its port and its bytes. */
  final List<Map.Entry<String, TestPacket>> outputs = new ArrayList<>();

  final List<NfTester> stages;
  private final Deque<Hop> hops = new ArrayDeque<>();

  Cabled(List<NfTester> stages) {
    this.stages = stages;
  }

  void receive(String port, TestPacket packet) {
    hops.add(new Hop(port.equals("lan") ? 0 : stages.size() - 1, port, packet));
    carry();
  }

  void advance(Duration time) {
    for (int stage = 0; stage < stages.size(); stage++) {
      stages.get(stage).advance(time);
      send(stage, stages.get(stage).takeNewPackets());
    }
    carry();
  }

  private void carry() {
    for (Hop hop; (hop = hops.poll()) != null; ) {
      send(hop.stage, stages.get(hop.stage).receive(hop.port, List.of(hop.packet)));
      send(hop.stage, stages.get(hop.stage).takeNewPackets());
    }
  }

  private void send(int stage, List<Outcome> outcomes) {
    for (Outcome outcome : outcomes) {
      for (String port : outcome.ports()) {
        int next = stage + (port.equals("wan") ? 1 : -1);
        if (next < 0 || next == stages.size()) {
          outputs.add(Map.entry(port, outcome.packet()));
        } else {
          hops.add(new Hop(next, port.equals("wan") ? "lan" : "wan", outcome.packet()));
        }
      }
    }
  }

  @Override
  public void close() {
    stages.forEach(NfTester::close);
  }
}

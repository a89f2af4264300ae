package dev.nfork.internal.bench;

import dev.nfork.internal.chain.Lane;
import dev.nfork.internal.effects.Message;
import dev.nfork.internal.effects.MessageFormat;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.port.WallClock;
import dev.nfork.internal.program.Program;
import dev.nfork.internal.traffic.TrafficPorts;
import dev.nfork.internal.worker.BuiltInTraffic;
import dev.nfork.internal.worker.Line;
import dev.nfork.internal.worker.RunPlan;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;

/** A worker on built-in traffic, which its caller steps, with a clock that can jump. */
final class Rig implements AutoCloseable {
  private final OffHeap memory = OffHeap.onHugePages();
  private final TrafficPorts ports;
  private final Lane worker;
  private long skippedNanos;

  /** Returns once every flow is open. Each setting is {@code name=value}. */
  Rig(String name, int flows, double zipf, int batch, String... settings) {
    Program program = program(name);
    Map<String, String> given =
        new HashMap<>(BuiltInTraffic.settings(program.declaration(), flows));
    for (String setting : settings) {
      given.put(
          setting.substring(0, setting.indexOf('=')), setting.substring(setting.indexOf('=') + 1));
    }
    RunPlan plan =
        new RunPlan(
            program, program.declaration().settings(given), List.of("lan", "wan"), 1, batch, 1, 1);
    WallClock clock = new WallClock();
    ports =
        new TrafficPorts(
            BuiltInTraffic.plan(plan, flows, zipf, 0),
            () -> clock.getAsLong() + skippedNanos,
            Long.MAX_VALUE,
            1);
    Line line = new Line(plan, ports, Rig::refuseFailure, memory);
    line.openAll().init();
    worker = line.lane(0);
    for (int burst = 0; burst <= flows / Queues.BURST; burst++) {
      worker.step();
    }
  }

  static Program program(String name) {
    return ServiceLoader.load(Program.class).stream()
        .map(ServiceLoader.Provider::get)
        .filter(program -> program.declaration().name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  private static boolean refuseFailure(Message message) {
    if (message instanceof Message.Failure) {
      throw new IllegalStateException(MessageFormat.of(message));
    }
    return true;
  }

  /** Handles one burst. */
  int step() {
    return worker.step();
  }

  void skip(Duration time) {
    skippedNanos += time.toNanos();
  }

  @Override
  public void close() {
    ports.close();
    memory.close();
  }
}

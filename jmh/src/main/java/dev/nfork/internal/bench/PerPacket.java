package dev.nfork.internal.bench;

import dev.nfork.internal.port.Queues;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;

/** Measures the time per packet of the whole worker loop, traffic generator included. */
@SuppressWarnings("NullAway.Init") // JMH calls the set-up method.
public abstract class PerPacket extends Defaults {
  private Rig rig;

  abstract Rig newRig();

  @Setup
  public void start() {
    rig = newRig();
  }

  @Benchmark
  @OperationsPerInvocation(Queues.BURST)
  public int packet() {
    return rig.step();
  }

  @TearDown
  public void stop() {
    rig.close();
  }
}

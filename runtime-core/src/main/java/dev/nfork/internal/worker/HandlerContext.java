package dev.nfork.internal.worker;

import dev.nfork.Alert;
import dev.nfork.Context;
import dev.nfork.Packet;
import dev.nfork.internal.effects.Effects;
import dev.nfork.internal.effects.Message;
import dev.nfork.internal.effects.NewPackets;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.sets.PacketSets;
import dev.nfork.internal.sets.Visit;
import dev.nfork.internal.settings.TextFile;
import dev.nfork.internal.text.Quantities;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.tx.Transaction;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One core's {@link Context}. */
final class HandlerContext<S> implements Context {
  private final Transaction transaction;
  private final Effects effects;
  private final NewPackets newPackets;
  private final int portCount;

  // Set once the NF's instance exists, which needs this context, and gives the sets their layout.
  private @Nullable PacketSets<S> sets;
  private @Nullable Burst<S> burst;

  HandlerContext(Transaction transaction, Effects effects, NewPackets newPackets, int portCount) {
    this.transaction = transaction;
    this.effects = effects;
    this.newPackets = newPackets;
    this.portCount = portCount;
  }

  void attach(PacketSets<S> sets, Burst<S> burst) {
    this.sets = sets;
    this.burst = burst;
  }

  @Override
  public long now() {
    return transaction.nowNanos();
  }

  @Override
  public int portCount() {
    return portCount;
  }

  @Override
  public boolean register() {
    return Objects.requireNonNull(sets).register(visit());
  }

  @Override
  public void close() {
    transaction.markUnusual();
    visit().close();
  }

  @Override
  public void setIdleTimeout(Duration timeout) {
    visit().setTimeoutNanos(Quantities.timeoutNanos(timeout));
  }

  @Override
  public boolean fromInitiator() {
    return visit().fromInitiator();
  }

  private Visit<S> visit() {
    int position = transaction.position();
    if (position == Transaction.NO_PACKET || burst == null || burst.visits[position].isOrphan()) {
      throw new IllegalStateException(
          "this needs a packet of a set: call it from an @InitPacketSetHandler or a"
              + " @PacketHandler");
    }
    return burst.visits[position];
  }

  @Override
  public Packet newPacket(int length) {
    return newPackets().make(length, null, cause(), now());
  }

  @Override
  public Packet copy(Packet packet) {
    return newPackets().make(packet.length(), (Frame) packet, cause(), now());
  }

  private Effects effects() {
    transaction.markUnusual();
    return effects;
  }

  private NewPackets newPackets() {
    transaction.markUnusual();
    return newPackets;
  }

  private @Nullable Frame cause() {
    int position = transaction.position();
    return position == Transaction.NO_PACKET || burst == null ? null : burst.packets[position];
  }

  @Override
  public void count(String counter) {
    effects().count(counter, 1);
  }

  @Override
  public void count(String counter, long amount) {
    effects().count(counter, amount);
  }

  @Override
  public void log(String line) {
    effects().send(new Message.Log(now(), Objects.requireNonNull(line)));
  }

  @Override
  public Alert alert(String name) {
    return effects().alert(now(), name);
  }

  @Override
  public void write(String output, String line) {
    effects().send(new Message.Line(Objects.requireNonNull(output), Objects.requireNonNull(line)));
  }

  @Override
  public long random() {
    return effects().random();
  }

  @Override
  public int random(int bound) {
    if (bound < 1) {
      throw new IllegalArgumentException("the bound of a random number must be positive");
    }
    return (int) Math.unsignedMultiplyHigh(effects().random(), bound);
  }

  @Override
  public List<String> readLines(String file) {
    try {
      return TextFile.read(Path.of(file)).lines().toList();
    } catch (UsageException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }
}

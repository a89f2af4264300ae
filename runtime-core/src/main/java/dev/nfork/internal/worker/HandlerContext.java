package dev.nfork.internal.worker;

import dev.nfork.AesKey;
import dev.nfork.Alert;
import dev.nfork.ByteView;
import dev.nfork.Context;
import dev.nfork.IcmpError;
import dev.nfork.IpAddress;
import dev.nfork.NextHop;
import dev.nfork.Packet;
import dev.nfork.Prefix;
import dev.nfork.internal.effects.Effects;
import dev.nfork.internal.effects.IcmpErrors;
import dev.nfork.internal.effects.Message;
import dev.nfork.internal.effects.NewPackets;
import dev.nfork.internal.forward.Forwarder;
import dev.nfork.internal.gcm.Gcm;
import dev.nfork.internal.mtu.Fitter;
import dev.nfork.internal.packet.Datagrams;
import dev.nfork.internal.packet.Fragmenter;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.packet.Views;
import dev.nfork.internal.port.Addresses;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Mtus;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.sets.PacketSets;
import dev.nfork.internal.sets.Visit;
import dev.nfork.internal.settings.TextFile;
import dev.nfork.internal.text.Quantities;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.tx.Attempt;
import dev.nfork.internal.tx.Transaction;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One core's {@link Context}. A call that could be left half done {@linkplain Attempt dooms} its
 * attempt if it throws, as a structure's does.
 */
final class HandlerContext<S> implements Context {
  private final Transaction transaction;
  private final Effects effects;
  private final NewPackets newPackets;
  private final List<String> portNames;
  private final int portCount;
  private final Addresses addresses;
  private final boolean hasAddresses;
  private final Mtus mtus;
  private final IcmpErrors errors;
  private final Fitter fitter;
  private final Forwarder forwarder;
  private final Gcm gcm;

  /** Those of the burst. It is made here, since the JIT takes only a final field as a constant. */
  @SuppressWarnings("unchecked") // Java has no generic arrays.
  final Visit<S>[] visits = (Visit<S>[]) new Visit<?>[Queues.BURST];

  // Set once the NF's instance exists, which needs this context, and gives the sets their layout.
  private @Nullable PacketSets<S> sets;
  private @Nullable Burst<S> burst;

  private @Nullable Visit<S> idle;

  /** Collects the claims while the reload handler runs. */
  @Nullable List<Addresses.Claim> liveClaims;

  HandlerContext(
      Transaction transaction,
      Effects effects,
      NewPackets newPackets,
      IcmpErrors errors,
      Fitter fitter,
      Wiring wiring) {
    this.transaction = transaction;
    this.effects = effects;
    this.newPackets = newPackets;
    portNames = wiring.plan.ports();
    portCount = portNames.size();
    addresses = wiring.addresses;
    hasAddresses = addresses.ports() != 0;
    mtus = wiring.plan.mtus();
    gcm = new Gcm(wiring.shared.memory());
    this.errors = errors;
    this.fitter = fitter;
    forwarder = new Forwarder(transaction, fitter, errors, addresses, mtus, portCount);
  }

  /** Names the set whose idleness is being handled, or null once that is over. */
  void setIdle(@Nullable Visit<S> visit) {
    idle = visit;
  }

  @Override
  public boolean keepAlive(Duration timeout) {
    if (idle != null) {
      idle.setTimeoutNanos(Quantities.timeoutNanos(timeout));
    }
    return idle != null;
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
  public int port(String name) {
    int port = portNames.indexOf(name);
    if (port < 0) {
      throw new IllegalArgumentException(
          "there is no port '" + name + "'; the ports are " + String.join(", ", portNames));
    }
    return port;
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
  public void keepDeadline() {
    visit().keepDeadline();
  }

  @Override
  public boolean fromInitiator() {
    return visit().fromInitiator();
  }

  private Visit<S> visit() {
    int position = transaction.position();
    Visit<S> visit = position < 0 ? null : visits[position];
    if (visit == null || visit.isOrphan()) {
      throw new IllegalStateException(
          "this needs a packet of a set: call it from an @InitPacketSetHandler or a"
              + " @PacketHandler");
    }
    return visit;
  }

  @Override
  public Packet newPacket(int length) {
    return make(length);
  }

  @Override
  public Packet copy(Packet packet) {
    return make(packet.length(), (Frame) packet);
  }

  @Override
  public Packet newPacket(IpAddress src, IpAddress dst, int protocol) {
    PacketBuffer packet = make(Datagrams.frameLength(src.isIpv4(), protocol));
    Datagrams.write(packet, src, dst, protocol);
    return packet;
  }

  private PacketBuffer make(int length) {
    return make(length, null);
  }

  /** An exception here is a refusal, after which nothing will be sent. */
  private PacketBuffer make(int length, @Nullable Frame original) {
    try {
      return newPackets().make(length, original, cause(), now());
    } catch (Error thrown) {
      transaction.marks |= Attempt.DOOMED;
      transaction.doom(thrown);
      throw thrown;
    }
  }

  @Override
  public void sendIcmpError(Packet packet, IcmpError error, IpAddress source) {
    sendError(packet, IcmpErrors.header(error, packet.isIpv4()), source);
  }

  @Override
  public void sendTooBig(Packet packet, int mtu, IpAddress source) {
    sendError(packet, IcmpErrors.tooBig(mtu, packet.isIpv4()), source);
  }

  private void sendError(Packet quoted, long header, IpAddress source) {
    transaction.markUnusual();
    try {
      errors.send((PacketBuffer) quoted, header, source, cause(), now());
    } catch (Error thrown) {
      transaction.marks |= Attempt.DOOMED;
      transaction.doom(thrown);
      throw thrown;
    }
  }

  @Override
  public int mtu(int port) {
    return mtus.of(Objects.checkIndex(port, portCount));
  }

  @Override
  public void sendWithin(Packet packet, int port, int mtu, IpAddress source) {
    int length = packet.ip().totalLength();
    packet.send(port);
    int limit = Math.min(mtu, mtus.of(port));
    if (length > limit) {
      fitSlowly((PacketBuffer) packet, limit, source);
    }
  }

  @Override
  public void forward(Packet packet, @Nullable NextHop hop) {
    forwarder.forward((PacketBuffer) packet, hop);
  }

  private void fitSlowly(PacketBuffer packet, int mtu, IpAddress source) {
    transaction.markUnusual();
    try {
      fitter.fit(packet, mtu, source, now());
    } catch (Throwable thrown) {
      transaction.marks |= Attempt.DOOMED;
      transaction.doom(thrown);
      throw thrown;
    }
  }

  @Override
  public void sendInFragments(Packet packet, int port, int mtu) {
    if (packet.ip().totalLength() > mtu) {
      fragmentSlowly((PacketBuffer) packet, port, mtu);
    }
    packet.send(port);
  }

  private void fragmentSlowly(PacketBuffer whole, int port, int mtu) {
    if (whole.ip().isFragment() || !Fragmenter.canCut(whole)) {
      throw new IllegalStateException("only a whole datagram can be sent in fragments");
    }
    int step = Fragmenter.step(whole, mtu);
    if (step == 0) {
      throw new IllegalArgumentException("an MTU of " + mtu + " leaves no room for a fragment");
    }
    // This refuses a bad port while nothing has been done.
    whole.send(port);
    int id = (int) random();
    try {
      for (int offset = step; offset < Fragmenter.payloadBytes(whole); offset += step) {
        Fragmenter.writeLater(make(Fragmenter.frameLength(whole, offset, step)), whole, offset, id);
      }
      Fragmenter.keepFirst(whole, step, id);
    } catch (Throwable thrown) {
      transaction.marks |= Attempt.DOOMED;
      transaction.doom(thrown);
      throw thrown;
    }
  }

  @Override
  public @Nullable IpAddress address(int port, IpAddress peer) {
    return hasAddresses ? addresses.towards(port, peer) : null;
  }

  @Override
  public boolean isOnLink(int port, IpAddress host) {
    return hasAddresses && addresses.isOnLink(port, host);
  }

  @Override
  public void claim(int port, Prefix claimed) {
    Objects.checkIndex(port, portCount);
    if (liveClaims != null) {
      liveClaims.add(new Addresses.Claim(port, claimed));
    } else {
      addresses.claim(port, claimed);
    }
  }

  @Override
  public void encrypt(
      AesKey key, int salt, long iv, ByteView bytes, int plainBytes, int textStart) {
    var _ = gcm.apply(/* encrypts= */ true, key, salt, iv, bytes, plainBytes, textStart);
  }

  @Override
  public boolean decrypt(
      AesKey key, int salt, long iv, ByteView bytes, int plainBytes, int textStart) {
    return gcm.apply(/* encrypts= */ false, key, salt, iv, bytes, plainBytes, textStart);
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
    count(counter, 1);
  }

  @Override
  public void count(String counter, long amount) {
    Objects.requireNonNull(counter);
    try {
      effects().count(counter, amount);
    } catch (Throwable thrown) {
      transaction.marks |= Attempt.DOOMED;
      transaction.doom(thrown);
      throw thrown;
    }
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
  public void write(String output, ByteView bytes) {
    effects().send(new Message.Data(Objects.requireNonNull(output), Views.toArray(bytes)));
  }

  @Override
  public long random() {
    return effects().random();
  }

  @Override
  public int random(int bound) {
    checkBound(bound);
    return (int) Math.unsignedMultiplyHigh(effects().random(), bound);
  }

  @Override
  public int secureRandom(int bound) {
    checkBound(bound);
    return (int) Math.unsignedMultiplyHigh(effects().secureRandom(), bound);
  }

  private static void checkBound(int bound) {
    if (bound < 1) {
      throw new IllegalArgumentException("the bound of a random number must be positive");
    }
  }

  @Override
  public int ipId(IpAddress dst) {
    return effects().ipId(dst.high(), dst.low());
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

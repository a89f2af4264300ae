package dev.nfork.internal.standby;

import dev.nfork.internal.epochs.Recorder;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.peer.Channel;
import dev.nfork.internal.peer.Parcels;
import dev.nfork.internal.peer.Wire;
import dev.nfork.internal.worker.Crew;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What the two machines do in each session: they introduce themselves, and if one is active and one
 * is not, it ships.
 */
final class Sessions implements Channel.Listener, AutoCloseable {
  private static final long BEAT_NANOS = 100_000_000;

  final Channel channel;
  final Freshness freshness;

  // Written under the pair's lock.
  volatile Role role;
  volatile @Nullable Role peer;

  private final Crew crew;
  private final Recorder recorder;
  private final Replica replica;
  private final Notices notices;
  private final LongSupplier clock;
  private @Nullable Shipper shipper;
  private @Nullable Follower follower;
  private boolean isOpen;
  private long beatNanos;

  Sessions(
      Role role,
      Crew crew,
      Recorder recorder,
      Replica replica,
      Notices notices,
      LongSupplier clock,
      Function<Channel.Listener, Channel> channels) {
    this.role = role;
    this.crew = crew;
    this.recorder = recorder;
    this.replica = replica;
    this.notices = notices;
    this.clock = clock;
    beatNanos = clock.getAsLong();
    freshness = new Freshness(beatNanos);
    channel = channels.apply(this);
  }

  int step(Wire wire) {
    long now = clock.getAsLong();
    int work = channel.step(wire, now);
    if (isOpen && channel.isDrained()) {
      work += shipper == null ? 0 : shipper.step(now);
      if (now - beatNanos >= BEAT_NANOS) {
        beatNanos = now;
        channel.outgoing().begin(Protocol.BEAT);
        channel.outgoing().end();
      }
      work += channel.flush(wire);
    }
    if (shipper == null && recorder.isRecording() && recorder.isSettled()) {
      recorder.cut(/* recordsNext= */ false);
    }
    return work;
  }

  /** The peer learns of it in a new session. */
  void change(Role next) {
    peer = null;
    role = next;
    channel.end("this end has changed its role");
  }

  @Override
  public void opened() {
    isOpen = true;
    channel.outgoing().add(Protocol.INTRO, new Protocol.Intro(crew.plan().name(), role.label()));
  }

  @Override
  public void read(int kind, long address, long bytes) {
    if (kind == Protocol.INTRO) {
      meet(Parcels.parse(Protocol.Intro.class, address, bytes));
    } else if (kind == Protocol.REFUSAL) {
      stopStream();
      notices.trouble(
          "the standby says: " + Parcels.parse(Protocol.Refusal.class, address, bytes).why());
    } else if (kind == Protocol.APPLIED && shipper != null && bytes >= Long.BYTES) {
      shipper.applied(Memory.getLong(address), clock.getAsLong());
    } else if (kind != Protocol.BEAT && follower != null) {
      follower.read(kind, address, bytes, clock.getAsLong());
    }
  }

  private void meet(Protocol.Intro other) {
    stopStream();
    if (!crew.plan().name().equals(other.nf())) {
      notices.trouble(
          "the peer runs %s, and this is %s, so nothing is replicated"
              .formatted(other.nf(), crew.plan().name()));
      return;
    }
    Role theirs = Role.ACTIVE.label().equals(other.role()) ? Role.ACTIVE : Role.STANDBY;
    peer = theirs;
    if (role == Role.STANDBY) {
      follower =
          theirs == Role.ACTIVE
              ? new Follower(replica, channel.outgoing(), freshness, notices)
              : null;
    } else if (theirs == Role.ACTIVE) {
      notices.trouble(
          "the peer is active too, so nothing is replicated; demote the one whose sessions may be"
              + " lost");
    } else {
      shipper = new Shipper(crew, recorder, channel.outgoing(), freshness, notices);
      // The peer may have been active until now, and have told the neighbours so.
      crew.ports().announce();
    }
  }

  @Override
  public void closed(String why) {
    if (peer != null) {
      notices.trouble("the session with the peer has ended, as " + why);
    }
    isOpen = false;
    peer = null;
    stopStream();
  }

  private void stopStream() {
    freshness.lose();
    if (shipper != null) {
      shipper.close();
      shipper = null;
    }
    if (follower != null) {
      follower.close();
      follower = null;
    }
  }

  @Override
  public void refused(String why) {
    notices.refused(why);
  }

  @Override
  public void close() {
    peer = null;
    channel.close();
  }
}

package dev.nfork.internal.effects;

import dev.nfork.Alert;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.agrona.collections.LongArrayList;

/**
 * One core's counters, messages and random numbers. What a transaction does to them is applied by
 * {@link #commit} or forgotten by {@link #rollBack}. Only messages allocate.
 */
public final class Effects {
  private static final long GOLDEN_GAMMA = 0x9E3779B97F4A7C15L;

  private final MessageSink sink;
  private final KeyedDraws keyed;
  private final NamedCounts counters = new NamedCounts();
  private final List<Message> pendingMessages = new ArrayList<>();

  /** Pairs of a counter's slot and an amount. */
  private final LongArrayList pendingCounts = new LongArrayList();

  private long committedRandom;
  private long random;

  /** When the token bucket for ICMP errors will be full again. */
  private long committedErrorsFullNanos;

  private long errorsFullNanos;
  private boolean pending;
  private long alerts;
  private long messagesLost;

  public Effects(MessageSink sink, long randomSeed, KeyedDraws keyed) {
    this.sink = sink;
    this.keyed = keyed;
    committedRandom = randomSeed;
    random = randomSeed;
  }

  public void count(String counter, long amount) {
    int slot = counters.slotOf(counter);
    pending = true;
    int last = pendingCounts.size() - 2;
    if (last >= 0 && pendingCounts.getLong(last) == slot) {
      pendingCounts.setLong(last + 1, pendingCounts.getLong(last + 1) + amount);
    } else {
      pendingCounts.addLong(slot);
      pendingCounts.addLong(amount);
    }
  }

  public void send(Message message) {
    pending = true;
    pendingMessages.add(message);
  }

  public Alert alert(long nowNanos, String name) {
    Message.Raised alert =
        new Message.Raised(nowNanos, Objects.requireNonNull(name), new LinkedHashMap<>());
    send(alert);
    return new PendingAlert(alert.fields());
  }

  /** SplitMix64. The JDK's generators cannot be set back after an abort. */
  public long random() {
    pending = true;
    random += GOLDEN_GAMMA;
    long bits = (random ^ random >>> 30) * 0xBF58476D1CE4E5B9L;
    bits = (bits ^ bits >>> 27) * 0x94D049BB133111EBL;
    return bits ^ bits >>> 31;
  }

  public long secureRandom() {
    pending = true;
    return keyed.next();
  }

  /** Takes the halves of the destination's address. */
  public int ipId(long high, long low) {
    pending = true;
    return keyed.nextIpId(high, low);
  }

  /**
   * Takes a token for an ICMP error, from a bucket that holds a twentieth of a second's, or ten.
   */
  public boolean takeErrorToken(long nowNanos, int perSecond) {
    long interval = 1_000_000_000L / Math.max(1, perSecond);
    long full = Math.max(errorsFullNanos, nowNanos) + interval;
    if (perSecond == 0 || full - nowNanos > interval * Math.max(10, perSecond / 20)) {
      return false;
    }
    pending = true;
    errorsFullNanos = full;
    return true;
  }

  public void commit() {
    if (pending) {
      apply();
    }
  }

  private void apply() {
    for (int i = 0; i < pendingCounts.size(); i += 2) {
      counters.add((int) pendingCounts.getLong(i), pendingCounts.getLong(i + 1));
    }
    for (int i = 0; i < pendingMessages.size(); i++) {
      Message message = pendingMessages.get(i);
      alerts += message instanceof Message.Raised ? 1 : 0;
      sendNow(message);
    }
    committedErrorsFullNanos = errorsFullNanos;
    committedRandom = random;
    keyed.commit();
    rollBack();
  }

  public void rollBack() {
    pendingCounts.clear();
    pendingMessages.clear();
    random = committedRandom;
    keyed.rollBack();
    errorsFullNanos = committedErrorsFullNanos;
    pending = false;
  }

  /** What the committed transactions have left for later ones, and their counts. */
  public record Saved(
      long random, KeyedDraws.Saved keyed, long errorsFullNanos, Map<String, Long> counts) {}

  public Saved save() {
    Map<String, Long> counts = new LinkedHashMap<>();
    counters.addTo(counts);
    return new Saved(committedRandom, keyed.save(), committedErrorsFullNanos, counts);
  }

  /** Goes on from where another run's core was. Call it before any transaction. */
  public void restore(Saved saved) {
    random = saved.random;
    keyed.restore(saved.keyed);
    errorsFullNanos = saved.errorsFullNanos;
    saved.counts.forEach(this::count);
    apply();
  }

  /** For a clock that has stepped back. */
  public void refillErrorTokens() {
    committedErrorsFullNanos = 0;
    errorsFullNanos = 0;
  }

  /** Sends a message that belongs to no transaction. */
  public void sendNow(Message message) {
    messagesLost += sink.offer(message) ? 0 : 1;
  }

  public NamedCounts counters() {
    return counters;
  }

  public long alerts() {
    return alerts;
  }

  public long messagesLost() {
    return messagesLost;
  }
}

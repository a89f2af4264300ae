package dev.nfork.internal.tx;

import dev.nfork.internal.observe.Here;
import dev.nfork.internal.observe.Sites;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * What one observed core notes of its transactions: their place in the serial order, and which of
 * the user's operations touched each record.
 */
public final class Witness {
  public final Here here = Sites.here();

  History history = History.NONE;

  /** Null unless the run is being profiled. */
  @Nullable Blamer blamer;

  private @Nullable AtomicLong tickets;
  private long ticket;
  private long operand;
  private int reads;

  Witness() {}

  public void blameWith(Blamer added) {
    blamer = added;
  }

  public void stopBlaming() {
    blamer = null;
  }

  public boolean wantsBlame() {
    return blamer != null;
  }

  /** Numbers the transactions of all cores from one counter. */
  public void orderWith(AtomicLong tickets) {
    this.tickets = tickets;
  }

  public void recordIn(History history) {
    this.history = history;
  }

  /** The place in the serial order of the last commit, validation or copy of a committed value. */
  public long ticket() {
    return ticket;
  }

  /** Says which key the running operation is about. */
  public void setOperand(long operand) {
    this.operand = operand;
  }

  void takeTicket() {
    if (tickets != null) {
      ticket = tickets.incrementAndGet();
    }
  }

  int nextRead() {
    return ++reads;
  }

  void noteRead(Touch touch, int site, int order) {
    touch.order = order;
    touch.readSite = site;
    touch.readOperand = operand;
    touch.writeSite = Touch.NO_SITE;
    touch.failed = false;
    touch.outlived = false;
  }

  void noteWrite(Touch touch) {
    touch.writeSite = here.call;
    touch.writeOperand = operand;
  }

  /** The attempt has been given a record as it was at this version. */
  void read(RecordSet<?> records, long address, long version) {
    history.read(address, version);
    if (blamer != null) {
      blamer.read(records, address, version, here.call, operand);
    }
  }

  /** The attempt has locked or pinned a record. */
  <V> void holds(RecordSet<V> records, Held<V> record, boolean pinned) {
    if (blamer != null) {
      blamer.announce(records, record, pinned, here);
    }
  }

  void ended(boolean committed) {
    history.ended(committed);
    if (blamer != null) {
      here.assigned = 0;
    }
  }
}

package dev.nfork;

/** An IP address in a {@code final} state field. It starts as {@code ::}. */
public final class AddressHolder {
  private long high;
  private long low;

  /** Makes a holder, as a state field's initialiser. */
  public AddressHolder() {}

  /** The address held. */
  public IpAddress get() {
    return new IpAddress(high, low);
  }

  /** Replaces the address. */
  public void set(IpAddress address) {
    set(address.high(), address.low());
  }

  /** Replaces the address with the one that has these halves. */
  public void set(long high, long low) {
    this.high = high;
    this.low = low;
  }

  /** Whether this is the address held. */
  public boolean is(IpAddress address) {
    return high == address.high() && low == address.low();
  }

  /** The address's first 64 bits. */
  public long high() {
    return high;
  }

  /** The address's last 64 bits. */
  public long low() {
    return low;
  }

  @Override
  public String toString() {
    return get().toString();
  }
}

package dev.nfork.internal.program;

/** One core's copy of a live setting. That core changes it, between attempts. */
@SuppressWarnings("NullAway.Init") // The core sets it before any handler runs.
public final class Live<T> {
  private T value;

  /** The same, if it is a primitive, which spares a handler the load of a box. */
  private long bits;

  Live() {}

  void set(T latest) {
    value = latest;
    bits =
        switch (latest) {
          case Boolean flag -> flag ? 1 : 0;
          case Double number -> Double.doubleToRawLongBits(number);
          case Number number -> number.longValue();
          default -> 0;
        };
  }

  public T get() {
    return value;
  }

  public boolean booleanValue() {
    return bits != 0;
  }

  public int intValue() {
    return (int) bits;
  }

  public long longValue() {
    return bits;
  }

  public double doubleValue() {
    return Double.longBitsToDouble(bits);
  }
}

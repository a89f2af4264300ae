package dev.nfork.internal.holder;

/** A state field of fixed capacity, whose contents are in a {@link Region}. */
public abstract class Holder {
  protected final Region region;

  protected Holder(Region region) {
    this.region = region;
  }
}

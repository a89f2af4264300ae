package dev.nfork.internal.effects;

import dev.nfork.Alert;
import dev.nfork.IpAddress;
import java.util.Map;
import java.util.Objects;

/** Adds fields to an alert that has not been committed yet. */
final class PendingAlert implements Alert {
  private final Map<String, Object> fields;

  PendingAlert(Map<String, Object> fields) {
    this.fields = fields;
  }

  @Override
  public Alert with(String field, String value) {
    return add(field, value);
  }

  @Override
  public Alert with(String field, long value) {
    return add(field, value);
  }

  @Override
  public Alert with(String field, double value) {
    return add(field, value);
  }

  @Override
  public Alert with(String field, IpAddress value) {
    return add(field, value.toString());
  }

  private Alert add(String field, Object value) {
    fields.put(Objects.requireNonNull(field), Objects.requireNonNull(value));
    return this;
  }
}

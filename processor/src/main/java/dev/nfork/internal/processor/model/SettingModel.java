package dev.nfork.internal.processor.model;

import dev.nfork.Setting;

/** One {@link Setting}. */
public record SettingModel(
    Method accessor, SettingKind kind, String defaultText, String description) {
  static SettingModel of(Method accessor, NfSource source) {
    return new SettingModel(
        accessor,
        SettingKind.of(accessor.returnType()).orElseThrow(),
        accessor.annotation(Setting.class).value(),
        Javadoc.summary(source.elements().getDocComment(accessor.element())));
  }

  public boolean isLive() {
    return accessor.annotation(Setting.class).live();
  }
}

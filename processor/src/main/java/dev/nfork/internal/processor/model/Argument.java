package dev.nfork.internal.processor.model;

import dev.nfork.Context;
import dev.nfork.Packet;
import dev.nfork.PacketSetKey;
import dev.nfork.PacketSetState;
import java.util.Optional;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;

/** What a handler's parameter receives. */
public enum Argument {
  PACKET,
  STATE,
  KEY,
  CONTEXT;

  /** What a parameter of this type asks for. */
  public static Optional<Argument> of(TypeMirror type) {
    if (Mirrors.is(type, Packet.class)) {
      return Optional.of(PACKET);
    }
    if (Mirrors.is(type, PacketSetKey.class)) {
      return Optional.of(KEY);
    }
    if (Mirrors.is(type, Context.class)) {
      return Optional.of(CONTEXT);
    }
    return type.getKind() == TypeKind.DECLARED
            && Mirrors.has(Mirrors.element(type), PacketSetState.class)
        ? Optional.of(STATE)
        : Optional.empty();
  }
}

package dev.nfork.internal.processor.model;

import dev.nfork.AggregateState;
import dev.nfork.DefaultFor;
import dev.nfork.ExitHandler;
import dev.nfork.ExpiredPacketSetHandler;
import dev.nfork.InitHandler;
import dev.nfork.InitPacketSetHandler;
import dev.nfork.Merge;
import dev.nfork.OnExpiry;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.PacketHandler;
import dev.nfork.PeriodicHandler;
import dev.nfork.Prefetch;
import dev.nfork.ReloadHandler;
import dev.nfork.Setting;
import dev.nfork.Traffic;
import java.lang.annotation.Annotation;
import java.util.List;
import java.util.stream.Stream;
import javax.lang.model.element.Element;

/** What an annotation makes of a method. */
public enum Role {
  INIT(InitHandler.class, Argument.CONTEXT),
  RELOAD(ReloadHandler.class, Argument.CONTEXT),
  EXIT(ExitHandler.class, Argument.CONTEXT),
  FIRST_PACKET(
      InitPacketSetHandler.class, Argument.PACKET, Argument.STATE, Argument.KEY, Argument.CONTEXT),
  PACKET(PacketHandler.class, Argument.PACKET, Argument.STATE, Argument.KEY, Argument.CONTEXT),
  EXPIRED(ExpiredPacketSetHandler.class, Argument.STATE, Argument.KEY, Argument.CONTEXT),
  ORPHAN(OrphanPacketHandler.class, Argument.PACKET, Argument.CONTEXT),
  PREFETCH(Prefetch.class, Argument.PACKET),
  PERIODIC(PeriodicHandler.class, Argument.CONTEXT),
  SETTING(Setting.class),
  STRUCTURE(AggregateState.class),
  MERGE(Merge.class),
  ON_EXPIRY(OnExpiry.class),
  DEFAULT_FOR(DefaultFor.class),
  TRAFFIC_SETTING(Traffic.Setting.class);

  private final Class<? extends Annotation> annotation;

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<Argument> arguments;

  Role(Class<? extends Annotation> annotation, Argument... arguments) {
    this.annotation = annotation;
    this.arguments = List.of(arguments);
  }

  /** The roles that a method's own annotations give it. */
  public static List<Role> of(Element method) {
    return Stream.of(values()).filter(role -> Mirrors.has(method, role.annotation)).toList();
  }

  public Class<? extends Annotation> annotation() {
    return annotation;
  }

  /** What a handler may take, in the order in which the runtime passes it. */
  public List<Argument> arguments() {
    return arguments;
  }

  public boolean isHandler() {
    return !arguments.isEmpty();
  }

  /** Whether generated code implements the method, where otherwise it calls it. */
  public boolean isAccessor() {
    return this == SETTING || this == STRUCTURE;
  }

  /** The annotation as it is written. */
  public String label() {
    return "@" + annotation.getCanonicalName().substring(annotation.getPackageName().length() + 1);
  }
}

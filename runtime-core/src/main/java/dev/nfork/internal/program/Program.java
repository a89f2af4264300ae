package dev.nfork.internal.program;

/**
 * The launcher's entry to one NF. The processor writes an implementation beside each NF, and lists
 * it for {@link java.util.ServiceLoader}.
 */
public interface Program {
  /** What the annotations say. */
  Declaration declaration();

  /** Makes one core's instance of the NF. */
  Handlers<?> newHandlers(Core core);
}

package dev.nfork.internal.program;

import dev.nfork.Field;
import dev.nfork.Protocol;
import java.util.List;

/** One {@link dev.nfork.PacketSet} annotation, without the values that are per NF. */
public record SetDeclaration(
    List<Field> fields,
    List<String> ports,
    List<Protocol> protocols,
    boolean symmetric,
    boolean icmpErrors) {}

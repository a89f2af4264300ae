package dev.nfork.internal.program;

import dev.nfork.internal.settings.Parameter;
import java.util.List;

/**
 * One {@link dev.nfork.AggregateState} accessor.
 *
 * @param kind the structure's interface, such as "SharedMap"
 */
public record StructureDeclaration(String name, String kind, List<Parameter<?>> parameters) {}

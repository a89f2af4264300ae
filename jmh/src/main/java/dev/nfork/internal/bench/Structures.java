package dev.nfork.internal.bench;

import org.openjdk.jmh.annotations.Param;

/** One operation of a structure per packet. Subtract NOTHING for its own cost. */
public class Structures extends PerPacket {
  @Param public Operations.Operation operation = Operations.Operation.NOTHING;

  @Override
  Rig newRig() {
    return new Rig("operations", 4096, 0, 1, "operation=" + operation);
  }
}

package dev.nfork.internal.capture;

import dev.nfork.Prefix;
import dev.nfork.internal.port.Frame;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * What to replay, and where its outputs go.
 *
 * @param inputs merged by timestamp, with ties in this order
 * @param outputs files by port; what is sent to another port is discarded
 * @param warnings told of an input that is empty or cut off, on opening or from core 0
 */
public record CapturePlan(
    int cores,
    int portCount,
    List<Input> inputs,
    Map<Integer, Path> outputs,
    Consumer<String> warnings) {

  /**
   * One capture, and the ports at which its frames enter.
   *
   * @param file the capture, or {@code -} for standard input
   * @param split if empty, all frames enter at {@code port}; or else those whose IP source, or ARP
   *     sender, is in one of these prefixes
   * @param otherPort where the rest enter; unused without a split
   */
  public record Input(Path file, int port, List<Prefix> split, int otherPort) {
    public Input {
      split = List.copyOf(split);
    }

    /** A capture whose frames all enter at one port. */
    public Input(Path file, int port) {
      this(file, port, List.of(), port);
    }
  }

  public CapturePlan {
    if (cores < 1 || portCount < 1 || portCount > Frame.MAX_PORTS) {
      throw new IllegalArgumentException(cores + " cores and " + portCount + " ports");
    }
    inputs = List.copyOf(inputs);
    outputs = Map.copyOf(outputs);
    for (Input input : inputs) {
      Objects.checkIndex(input.port(), portCount);
      if (!input.split().isEmpty()) {
        Objects.checkIndex(input.otherPort(), portCount);
      }
    }
    for (int port : outputs.keySet()) {
      Objects.checkIndex(port, portCount);
    }
  }
}
